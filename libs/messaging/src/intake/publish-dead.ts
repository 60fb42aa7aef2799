import type { Source } from '#contracts';
import type { Kafka } from '../kafka/kafka.js';
import { type OutgoingMessage, sizeOf } from '../kafka/message.js';
import { type HeldRow, loadHeld, messageOf } from './held.js';
import type { Sql } from './sql.js';

export const DEAD_LETTERS_KEPT_DAYS = 30;

const DAY_MS = 86_400_000;
/** The topic takes 4 MiB. A message that came compressed can be larger. */
const MAX_BYTES = 4_100_000;
const CUT_TO_BYTES = 64 * 1024;

// A lease, not a lock, so that no transaction stays open while Kafka is slow.
const CLAIM = `
  update intake_held set publish_after = now() + interval '20 seconds' where received = any(array(
    select received from intake_held where dead and publish_after <= now()
    order by publish_after, received limit 500 for update skip locked))
  returning received`;

/** Copies new dead letters to their topic, at least once, and says whether there may be more. */
export async function publishDead(database: Sql, kafka: Kafka, service: Source): Promise<boolean> {
  const topic = kafka.topic('dead-letters.v1', {
    partitions: 1,
    config: { 'retention.ms': String(DEAD_LETTERS_KEPT_DAYS * DAY_MS) },
  });
  const claimed = (await database.prepared<{ received: number }>(CLAIM)).map(({ received }) => received);
  for (let unsent = claimed; unsent.length > 0;) {
    const rows = await loadHeld(database, unsent);
    await kafka.send(
      topic,
      rows.map((row) => toDeadLetter(row, service)),
    );
    const sent = rows.map(({ received }) => received);
    // One that was replayed and has died again meanwhile is due again, and stays so.
    await database.query(
      'update intake_held set publish_after = null where received = any($1) and publish_after > now()',
      [sent],
    );
    unsent = unsent.filter((received) => received > (sent.at(-1) ?? Infinity));
  }
  return claimed.length > 0;
}

function toDeadLetter(row: HeldRow, service: Source): OutgoingMessage {
  const { topic, partition, offset, key, value, headers } = messageOf(row);
  const ours = {
    'phrasebook-code': row.code,
    'phrasebook-reason': row.reason,
    'phrasebook-service': service,
    'phrasebook-topic': topic,
    'phrasebook-partition': String(partition),
    'phrasebook-offset': offset,
    'phrasebook-failed-at': row.since.toISOString(),
  };
  const whole = { key, value, headers: { ...headers, ...ours } };
  if (sizeOf(whole) <= MAX_BYTES) return whole;
  const cut = (bytes: Buffer | null): Buffer | null => bytes && bytes.subarray(0, CUT_TO_BYTES);
  return { key: cut(key), value: cut(value), headers: { ...ours, 'phrasebook-truncated': 'true' } };
}
