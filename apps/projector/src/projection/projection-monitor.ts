import { Inject, Injectable } from '@nestjs/common';
import type { Change } from '#contracts';
import { Database, LOGGER, type Logger, Metrics, traceIdOf } from '#platform';

/** The projector's metrics, and the log line that ties a write's request id to the moment that it was projected. */
@Injectable()
export class ProjectionMonitor {
  /** When the oldest change of each batch in hand was written. */
  private readonly inHand = new Set<{ written: number }>();
  /** The same, of the last batch if that failed and is yet to come again. */
  private failed = Infinity;
  private readonly changes;
  private readonly failures;
  private readonly delays;

  constructor(
    metrics: Metrics,
    database: Database,
    @Inject(LOGGER) private readonly log: Logger,
  ) {
    this.changes = metrics.counter('projected_changes_total', 'Changes that were applied to the views.');
    this.failures = metrics.counter('projection_failures_total', 'Batches that failed, and will come again.');
    this.delays = metrics.histogram('projection_delay_seconds', 'From the oldest write of a batch to its commit.');
    metrics.gauge('projection_lag_seconds', 'The age of the oldest change received and not yet applied.', [], () =>
      secondsSince(Math.min(this.failed, ...[...this.inHand].map(({ written }) => written))),
    );
    metrics.gauge('views', 'Views that are served, and that are being built.', ['status'], async () => {
      const counts = await database.query<{ status: string; count: number }>(
        `select status, count(id) from unnest(array['live', 'building']) as status left join views using (status) group by status`,
      );
      return counts.map(({ status, count }) => [{ status }, count]);
    });
  }

  async observe<T>(changes: Change[], apply: () => Promise<T>): Promise<T> {
    const batch = { written: changes.reduce((oldest, { time }) => Math.min(oldest, Date.parse(time)), Infinity) };
    this.inHand.add(batch);
    try {
      const result = await apply();
      this.failed = Infinity;
      this.record(changes, secondsSince(batch.written));
      return result;
    } catch (error) {
      this.failed = batch.written;
      this.failures.inc();
      throw error;
    } finally {
      this.inHand.delete(batch);
    }
  }

  private record(changes: Change[], delay: number): void {
    this.changes.inc(changes.length);
    this.delays.observe(delay);
    if (!this.log.isLevelEnabled('info')) return;
    // The demo is no request, and its lines would bury the banner of a first start.
    const origins = changes.map(({ metadata }) => metadata).filter(({ door }) => door !== 'demo');
    if (origins.length === 0) return;
    const requestIds = [...new Set(origins.map(({ requestId }) => requestId))];
    const traceIds = [...new Set(origins.flatMap(({ traceparent }) => traceIdOf(traceparent) ?? []))];
    this.log.info({ changes: changes.length, delayMs: Math.round(delay * 1000), requestIds, traceIds }, 'Projected');
  }
}

function secondsSince(time: number): number {
  return Math.max(0, Date.now() - time) / 1000;
}
