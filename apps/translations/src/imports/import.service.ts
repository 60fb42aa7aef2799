import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  type Caller,
  formatToken,
  type ImportJob,
  type ImportQuery,
  type ImportReport,
  Problem,
  quote,
  SourceReader,
  typeNotFound,
  type WriteContext,
} from '#contracts';
import { once } from '#event-store';
import { Database, type Sql } from '#platform';
import { ImportWorker } from './import-worker.js';
import { hasEnded, type Job, maySee } from './job.js';
import { JobRepository } from './job.repository.js';
import { pageOfNotes } from './notes.js';
import { inBlocks, storeBlock } from './stored-file.js';

@Injectable()
export class ImportService {
  constructor(
    private readonly database: Database,
    private readonly jobs: JobRepository,
    private readonly worker: ImportWorker,
    private readonly sources: SourceReader,
  ) {}

  /** Stores the file and queues its job. Once this answers, the import runs to its end whatever restarts. */
  async start(options: ImportQuery, file: AsyncIterable<Buffer>, context: WriteContext): Promise<ImportJob> {
    const { caller, requestId, traceparent, idempotency } = context;
    if (options.type && !(await this.sources.read(options.type, [])).type) throw typeNotFound(options.type);

    const job = await this.jobs.open({ options, caller, requestId, traceparent });
    try {
      const digest = await this.receive(job.id, file);
      const queue = async (sql: Sql): Promise<ImportJob> => {
        await this.jobs.received(sql, job.id, 0, true);
        return present(job, { notes: [], nextCursor: null });
      };
      return await this.database.transaction((sql) => {
        if (!idempotency) return queue(sql);
        // Only now is it known whether a repeated key comes with the same file.
        const fingerprint = JSON.stringify([options, digest]);
        return once(sql, caller.name, { key: idempotency.key, fingerprint }, () => queue(sql));
      });
    } finally {
      // If this fails too, the place in the queue expires by itself.
      await this.jobs.abandon(job.id).catch(() => {});
      this.worker.wake();
    }
  }

  async get(id: string, cursor: string | undefined, caller: Caller): Promise<{ job: ImportJob; token?: string }> {
    const job = z.guid().safeParse(id).success ? await this.jobs.find(id) : undefined;
    if (!job || !maySee(caller, job.request)) {
      throw new Problem('import_not_found', `There is no import ${quote(id)}. It may have expired.`);
    }
    return {
      job: present(job, await pageOfNotes(this.database, id, cursor)),
      ...(hasEnded(job) && { token: formatToken(job.checkpoint.positions) }),
    };
  }

  private async receive(id: string, file: AsyncIterable<Buffer>): Promise<string> {
    const hash = createHash('sha256');
    let number = 0;
    for await (const block of inBlocks(file)) {
      hash.update(block);
      await this.database.transaction(async (sql) => {
        await this.jobs.received(sql, id, block.length, false);
        await storeBlock(sql, id, number++, block);
      });
    }
    if (number === 0) throw new Problem('unreadable', 'The body is empty. Send the file as the body of the request.');
    return hash.digest('base64');
  }
}

function present({ id, phase, request, checkpoint }: Job, page: Pick<ImportReport, 'notes' | 'nextCursor'>): ImportJob {
  const { progress, counts, error } = checkpoint;
  const state = phase === 'done' || phase === 'failed' ? phase : 'running';
  return { id, state, dryRun: request.options.dryRun, progress, report: { ...counts, ...page }, error };
}
