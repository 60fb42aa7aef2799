import { setTimeout as sleep } from 'node:timers/promises';
import { type Change, kindOf } from '#contracts';
import type { Bus } from '#messaging';
import type { Sql, SqlPool } from './sql.js';

const BATCH_ROWS = 1000;
const BATCH_BYTES = 8 * 1024 * 1024;
const KEEPALIVE_MS = 2000;
const BUSY_ROWS = 3;
const MAX_LINGER_MS = 50;

interface OutboxRow extends Omit<Change, 'kind' | 'time' | 'state'> {
  id: number;
  state: string;
  recorded_at: Date;
  bytes: number;
}

// There is no cursor: a row that commits late is simply there for the next batch.
const NEXT_BATCH = `
  select id, stream, version, lane, position, name as event, changed, state, metadata, recorded_at, bytes
  from (
    select *, sum(octet_length(state)) over (order by id) as bytes
    from (select * from outbox order by id limit ${BATCH_ROWS}) as oldest
  ) as sized
  where bytes - octet_length(state) < ${BATCH_BYTES}
  order by id`;

/** Publishes the oldest changes and deletes them. Replicas take turns. Returns whether more may be waiting. */
export async function relayBatch(pool: SqlPool, bus: Bus): Promise<boolean> {
  const rows = await publishOldest(pool, bus);
  if (rows.length === BATCH_ROWS || (rows.at(-1)?.bytes ?? 0) >= BATCH_BYTES) return true;
  // A batch costs about the same however small it is, so while writes are coming fast, let the next one fill a little.
  if (rows.length >= BUSY_ROWS) await sleep(Math.min(2 * rows.length, MAX_LINGER_MS));
  return false;
}

function publishOldest(pool: SqlPool, bus: Bus): Promise<OutboxRow[]> {
  return pool.pipeline(async (sql) => {
    // Losing this commit only repeats messages, so it need not wait for the disk.
    sql.send(
      `select pg_advisory_xact_lock('outbox'::regclass::oid::integer, 0), set_config('synchronous_commit', 'off', true)`,
    );
    const rows = await sql.prepared<OutboxRow>(NEXT_BATCH);
    if (rows.length === 0) return rows;

    // Deleted only once the bus has them: a crash in between repeats messages, which consumers ignore.
    await keepingAlive(sql, bus.publish(rows.map(toChange)));
    sql.send('delete from outbox where id = any($1)', [rows.map(({ id }) => id)]);
    return rows;
  });
}

/** PostgreSQL ends an idle transaction, which frees the lock of a frozen replica. A slow bus must not look like that. */
async function keepingAlive(sql: Sql, work: Promise<void>): Promise<void> {
  const timer = setInterval(() => void sql.query('select').catch(() => clearInterval(timer)), KEEPALIVE_MS);
  await work.finally(() => clearInterval(timer));
}

function toChange({ id, bytes, recorded_at, state, ...row }: OutboxRow): Change {
  return {
    kind: kindOf(row.stream),
    ...row,
    time: recorded_at.toISOString(),
    state: JSON.parse(state) as Change['state'],
  } as Change;
}
