import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { Problem } from '#contracts';
import { Loop } from '#messaging';
import { Database, LOGGER, type Logger, toProblem } from '#platform';
import { ImportMonitor } from './import-monitor.js';
import { type ClaimedJob, hasEnded } from './job.js';
import { JobRepository, LEASE_MS, LeaseLost } from './job.repository.js';
import { sweep } from './sweep.js';
import { UnitApplier } from './unit-applier.js';
import { UnitReader } from './unit-reader.js';

/** Reading a file is not interrupted, so a second job runs beside a long one. */
const JOBS_AT_ONCE = 2;
/** After this long a job goes to the back of the queue, so a small import never waits for the end of a large one. */
const TURN_MS = 2000;
const MAX_ATTEMPTS = 5;
const RETRY_MS = 1000;
const MAX_BACKLOG = 4000;
const BACKLOG_PATIENCE_MS = 5000;

/** Runs the queued jobs. Every replica has one, and any of them can take up a job where another stopped. */
@Injectable()
export class ImportWorker {
  private readonly runners: Loop[];
  private readonly sweeper: Loop;

  constructor(
    private readonly database: Database,
    private readonly jobs: JobRepository,
    private readonly reader: UnitReader,
    private readonly applier: UnitApplier,
    private readonly monitor: ImportMonitor,
    @Inject(LOGGER) private readonly log: Logger,
  ) {
    const step = (signal: AbortSignal): Promise<boolean> => this.takeTurn(signal);
    this.runners = Array.from({ length: JOBS_AT_ONCE }, () => new Loop({ name: 'importer', log, idleMs: 1000, step }));
    this.sweeper = new Loop({ name: 'expiry of imports', log, idleMs: 60_000, step: () => sweep(database) });
  }

  onApplicationBootstrap(): void {
    for (const loop of [...this.runners, this.sweeper]) loop.start();
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([...this.runners, this.sweeper].map((loop) => loop.stop()));
  }

  wake(): void {
    for (const loop of [...this.runners, this.sweeper]) loop.wake();
  }

  private async takeTurn(signal: AbortSignal): Promise<boolean> {
    const claimed = await this.jobs.claim();
    if (!claimed) return false;
    // A renewal that fails costs the lease at worst, and saving finds that out.
    const heartbeat = setInterval(() => void this.jobs.renew(claimed).catch(() => {}), LEASE_MS / 4);
    try {
      const job = await this.advance(claimed, signal).finally(() => clearInterval(heartbeat));
      if (hasEnded(job)) {
        this.monitor.ended(job);
        this.sweeper.wake();
      } else await this.jobs.release(job);
    } catch (error) {
      if (error instanceof LeaseLost) return true;
      // An outage is waited out. Anything else that keeps happening fails the job.
      const crashed = !['unavailable', 'overloaded'].includes(toProblem(error).code);
      await this.jobs.release(claimed, { delayMs: RETRY_MS, crashed });
      if (!crashed) throw error;
      this.log.error({ err: error, job: claimed.id, requestId: claimed.request.requestId }, 'An import broke off');
    }
    return true;
  }

  private async advance(claimed: ClaimedJob, signal: AbortSignal): Promise<ClaimedJob> {
    if (claimed.attempts > MAX_ATTEMPTS) {
      const detail = `The import broke off ${MAX_ATTEMPTS} times at the same place. The server's log has the cause.`;
      const checkpoint = { ...claimed.checkpoint, error: new Problem('internal', detail).toJSON() };
      return this.jobs.save(this.database, { ...claimed, phase: 'failed', checkpoint });
    }
    let job = claimed.phase === 'reading' ? await this.reader.read(claimed, signal) : claimed;
    const endOfTurn = Date.now() + TURN_MS;
    while (job.phase === 'applying' && !signal.aborted && Date.now() < endOfTurn) {
      if (!job.request.options.dryRun) await this.letRelayCatchUp(signal);
      job = await this.applier.applyNext(job);
    }
    return job;
  }

  /** Other people's writes are published behind the import's, so it must not run far ahead. It slows, but never stops. */
  private async letRelayCatchUp(signal: AbortSignal): Promise<void> {
    const deadline = Date.now() + BACKLOG_PATIENCE_MS;
    while (!signal.aborted && Date.now() < deadline) {
      const [outbox] = await this.database.prepared<{ backlog: number | null }>(
        'select max(id) - min(id) as backlog from outbox',
      );
      if ((outbox?.backlog ?? 0) < MAX_BACKLOG) return;
      await sleep(25);
    }
  }
}
