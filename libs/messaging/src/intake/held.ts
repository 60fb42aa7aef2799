// The table of messages that are waiting or dead.
import { mapValues, type Problem } from '#contracts';
import { type Message, sizeOf } from '../kafka/message.js';
import type { Sql } from './sql.js';

const MAX_LOADED_BYTES = 16 * 1024 * 1024;
const MAX_REASON = 1000;

export interface Letter {
  message: Message;
  /** In microseconds. No two messages of a service have the same. */
  received: number;
  /** Set if it comes from this table, and not straight from Kafka. */
  held?: { forced: boolean; overdue: boolean };
}

/** Why a message is held. It is dead unless it waits for something. */
export interface Holding {
  letter: Letter;
  problem: Problem;
  waitsFor?: string | undefined;
}

export interface HeldRow extends Omit<Message, 'offset' | 'headers'> {
  offset: number;
  headers: string;
  received: number;
  since: Date;
  forced: boolean;
  code: string;
  reason: string;
}

/** The `received` of the next message. It stays above those that are held, even if the clock is set back. */
export async function nextReceived(transaction: Sql): Promise<number> {
  const [row] = await transaction.prepared<{ next: number }>(
    `select greatest((extract(epoch from clock_timestamp()) * 1e6)::bigint, max(received) + 1) as next from intake_held`,
  );
  return row!.next;
}

/** For each of the entities, the first message that waits for it, apart from those in hand. */
export async function firstWaiting(
  transaction: Sql,
  subjects: string[],
  inHand: number[],
): Promise<Map<string, number>> {
  const rows = await transaction.prepared<{ subject: string; first: number }>(
    `select waits_for as subject, min(received) as first from intake_held
     where not dead and waits_for = any($1) and received <> all($2) group by waits_for`,
    [subjects, inHand],
  );
  return new Map(rows.map(({ subject, first }) => [subject, first]));
}

/** A message that is already waiting keeps the time at which it began to. */
export async function hold(transaction: Sql, holdings: Holding[]): Promise<void> {
  if (holdings.length === 0) return;
  const rows = holdings.map(({ letter: { message, received }, problem, waitsFor }) => ({
    ...message,
    received,
    key: message.key?.toString('base64'),
    value: message.value?.toString('base64'),
    headers: JSON.stringify(
      mapValues(message.headers, (values) => [values].flat().map((value) => value?.toString('base64'))),
    ),
    size: sizeOf(message),
    waits_for: waitsFor,
    code: problem.code,
    // It may quote the message, and PostgreSQL's text cannot hold everything that a message can.
    reason: problem.message
      .slice(0, MAX_REASON)
      .toWellFormed()
      .replace(/\p{Cc}/gu, '\ufffd'),
  }));
  await transaction.query(
    `insert into intake_held
       (received, topic, partition, "offset", timestamp, key, value, headers, size, dead, waits_for, code, reason, publish_after)
     select received, topic, partition, "offset", timestamp, decode(key, 'base64'), decode(value, 'base64'), headers, size,
            waits_for is null, waits_for, code, reason, now()
     from json_to_recordset($1) as given (received bigint, topic text, partition integer, "offset" bigint,
       timestamp bigint, key text, value text, headers text, size integer, waits_for text, code text, reason text)
     on conflict (received) do update
     set dead = excluded.dead, waits_for = excluded.waits_for, code = excluded.code, reason = excluded.reason,
         publish_after = now(), since = case when excluded.dead then now() else intake_held.since end`,
    [JSON.stringify(rows)],
  );
}

/** Another replica may have taken some of them since they were loaded. */
export async function stillWaiting<T extends Letter>(transaction: Sql, letters: T[]): Promise<T[]> {
  const rows = await transaction.query<{ received: number }>(
    'select received from intake_held where received = any($1) and not dead',
    [letters.map(({ received }) => received)],
  );
  const waiting = new Set(rows.map(({ received }) => received));
  return letters.filter(({ received }) => waiting.has(received));
}

export async function release(transaction: Sql, letters: Letter[]): Promise<void> {
  if (letters.length === 0) return;
  await transaction.query('delete from intake_held where received = any($1)', [
    letters.map(({ received }) => received),
  ]);
}

/** The first of the named messages, in order: as many as fit in a bounded memory, and at least one. */
export function loadHeld(sql: Sql, received: number[]): Promise<HeldRow[]> {
  return sql.query(
    `select * from (
       select *, sum(size) over (order by received) - size as bytes_before from intake_held where received = any($1)
     ) as named where bytes_before < $2 order by received`,
    [received, MAX_LOADED_BYTES],
  );
}

export function messageOf({ topic, partition, offset, timestamp, key, value, headers }: HeldRow): Message {
  const encoded = JSON.parse(headers) as Record<string, (string | null)[]>;
  const decoded = mapValues(encoded, (values) => values.map((header) => Buffer.from(header ?? '', 'base64')));
  return { topic, partition, offset: String(offset), timestamp, key, value, headers: decoded };
}
