import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Problem } from '#contracts';
import { Database, type Sql } from '#platform';
import { type ClaimedJob, hasEnded, type ImportRequest, type Job, START } from './job.js';

/** A job in a later shape is left to the replicas that know it. */
const SCHEMA_VERSION = 1;
const MAX_OPEN = 64;
const MAX_OPEN_OF_CALLER = 32;
const UPLOAD_PATIENCE = '5 minutes';
const KEPT_FOR = '7 days';
export const LEASE_MS = 6000;

const COLUMNS = 'id, request, phase, bytes, checkpoint';
const WORKABLE = `phase in ('reading', 'applying')`;

/** The job is another worker's now. */
export class LeaseLost extends Error {}

/** The queue of jobs, which all replicas share. */
@Injectable()
export class JobRepository {
  constructor(private readonly database: Database) {}

  /** Takes a place in the queue for a file that is about to arrive. */
  open(request: ImportRequest): Promise<Job> {
    return this.database.transaction(async (sql) => {
      await sql.query(`select pg_advisory_xact_lock('imports'::regclass::oid::integer, 0)`);
      const open = await sql.query<{ uploader: string }>(
        `select uploader from imports where ${WORKABLE} or (phase = 'receiving' and due_at > now())`,
      );
      const retry = { retryAfter: 10 };
      if (open.filter(({ uploader }) => uploader === request.caller.name).length >= MAX_OPEN_OF_CALLER) {
        throw new Problem('rate_limited', `You have ${MAX_OPEN_OF_CALLER} imports under way. Let one finish.`, retry);
      }
      if (open.length >= MAX_OPEN) throw new Problem('overloaded', `${MAX_OPEN} imports are under way already.`, retry);
      const [job] = await sql.query<Job>(
        `insert into imports (id, schema_version, uploader, request, phase, checkpoint, due_at)
         values ($1, ${SCHEMA_VERSION}, $2, $3, 'receiving', $4, now() + $5::interval) returning ${COLUMNS}`,
        [randomUUID(), request.caller.name, request, START, UPLOAD_PATIENCE],
      );
      return job!;
    });
  }

  /** Counts more of the file as received. The last part hands the job to the workers. */
  async received(sql: Sql, id: string, bytes: number, last: boolean): Promise<void> {
    const updated = await sql.query(
      `update imports set bytes = bytes + $2, phase = $3, due_at = now() + $4::interval
       where id = $1 and phase = 'receiving' and due_at > now() returning 1`,
      [id, bytes, ...(last ? ['reading', '0'] : ['receiving', UPLOAD_PATIENCE])],
    );
    if (updated.length === 0) throw new Problem('unreadable', `The upload stalled for more than ${UPLOAD_PATIENCE}.`);
  }

  /** Gives up a place in the queue, unless its file has arrived. */
  async abandon(id: string): Promise<void> {
    await this.database.query(`update imports set due_at = '-infinity' where id = $1 and phase = 'receiving'`, [id]);
  }

  async find(id: string): Promise<Job | undefined> {
    const [job] = await this.database.prepared<Job>(
      `select ${COLUMNS} from imports where id = $1 and (${WORKABLE} or (phase <> 'receiving' and due_at > now()))`,
      [id],
    );
    return job;
  }

  async countWorkable(): Promise<number> {
    return (await this.database.query(`select from imports where ${WORKABLE}`)).length;
  }

  /** The job that has waited longest: a new one, one that was put back, or one whose worker died. */
  async claim(): Promise<ClaimedJob | undefined> {
    const [job] = await this.database.prepared<ClaimedJob>(
      `update imports set worker = $1, attempts = attempts + 1, due_at = now() + interval '${LEASE_MS} ms'
       where id = (
         select id from imports where ${WORKABLE} and due_at <= now() and schema_version <= ${SCHEMA_VERSION}
         order by due_at limit 1 for update skip locked)
       returning ${COLUMNS}, worker, attempts`,
      [randomUUID()],
    );
    return job;
  }

  async renew({ id, worker }: ClaimedJob): Promise<void> {
    await this.database.prepared(
      `update imports set due_at = now() + interval '${LEASE_MS} ms' where id = $1 and worker = $2`,
      [id, worker],
    );
  }

  /** Puts a job back in the queue. Only an attempt that `crashed` counts against it. */
  async release({ id, worker }: ClaimedJob, { delayMs = 0, crashed = false } = {}): Promise<void> {
    await this.database.query(
      `update imports set worker = null, due_at = now() + $3 * interval '1 ms', attempts = greatest(attempts - $4, 0)
       where id = $1 and worker = $2`,
      [id, worker, delayMs, crashed ? 0 : 1],
    );
  }

  /** Throws if another worker has claimed the job, which rolls back the transaction's work: none is done twice. */
  async save(transaction: Sql, job: ClaimedJob): Promise<ClaimedJob> {
    const lease = hasEnded(job) ? [null, KEPT_FOR] : [job.worker, `${LEASE_MS} ms`];
    const updated = await transaction.prepared(
      `update imports set phase = $3, checkpoint = $4, attempts = 0, worker = $5, due_at = now() + $6::interval
       where id = $1 and worker = $2 returning 1`,
      [job.id, job.worker, job.phase, job.checkpoint, ...lease],
    );
    if (updated.length === 0) throw new LeaseLost();
    return job;
  }
}
