import type { EventMetadata } from '#contracts';
import { textArray } from '#contracts/text-array';
import type { Sql, Transaction } from './sql.js';

/** Written with every event. An event whose shape changes gets a higher one, and the old shape stays readable. */
export const SCHEMA_VERSION = 1;

export interface NewEvent {
  stream: string;
  lane: number;
  version: number;
  name: string;
  data: object;
  changed: string[];
  state: unknown;
  metadata: EventMetadata;
}

/** The last position that an append reached in one lane. */
export interface Appended {
  lane: number;
  position: number;
}

// A lane's lock is held from before its positions are drawn until the commit, so positions commit in order.
const LOCK_LANES = `select count(pg_advisory_xact_lock('events'::regclass::oid::integer, lane)) from unnest($1::integer[]) as lane`;

// One statement, so that no lock is held across a round trip. The primary key of events is the optimistic lock.
const APPEND = `
  with locked as materialized (${LOCK_LANES}),
  appended as materialized (
    select stream, lane, version, name, data::json, changed::json, state, metadata::json, latest,
      nextval('event_positions') as position, date_trunc('milliseconds', clock_timestamp()) as recorded_at
    from locked, unnest($2::smallint[], $3::integer[], $4::boolean[], $5::text[], $6::text[], $7::text[], $8::text[], $9::text[], $10::text[])
      as given (lane, version, latest, stream, name, data, changed, state, metadata)
  ),
  stored as (
    insert into events (stream, version, lane, position, name, schema_version, data, metadata, recorded_at)
    select stream, version, lane, position, name, ${SCHEMA_VERSION}, data, metadata, recorded_at from appended
  ),
  folded as (
    insert into streams (stream, version, lane, position, state)
    select stream, version, lane, position, state::json from appended where latest
    on conflict (stream) do update set version = excluded.version, position = excluded.position, state = excluded.state
  ),
  queued as (
    insert into outbox (stream, version, lane, position, name, changed, state, metadata, recorded_at)
    select stream, version, lane, position, name, changed, state, metadata, recorded_at from appended
  )
  select lane, max(position) as position from appended group by lane`;

const TEXTS = ['stream', 'name'] as const;
const JSONS = ['data', 'changed', 'state', 'metadata'] as const;

/** Everyone locks in ascending order, so writers cannot deadlock. */
function inLockOrder(lanes: number[]): number[] {
  return [...new Set(lanes)].sort((a, b) => a - b);
}

export function lockLanes(transaction: Transaction, lanes: number[]): void {
  transaction.send(LOCK_LANES, [inLockOrder(lanes)]);
}

/** Stores events with their streams' new states and their outbox rows. */
export function append(sql: Sql, events: NewEvent[]): Promise<Appended[]> {
  const latest = new Map(events.map((event) => [event.stream, event]));
  const lanes = events.map(({ lane }) => lane);
  return sql.prepared(APPEND, [
    inLockOrder(lanes),
    lanes,
    events.map(({ version }) => version),
    events.map((event) => latest.get(event.stream) === event),
    ...TEXTS.map((key) => textArray(events.map((event) => event[key]))),
    ...JSONS.map((key) => textArray(events.map((event) => JSON.stringify(event[key])))),
  ]);
}

export function lostRace(error: unknown): boolean {
  return (error as { constraint?: string }).constraint === 'events_pkey';
}
