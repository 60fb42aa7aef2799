import type { EventMetadata } from '#contracts';
import type { Sql } from './sql.js';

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
    select given.*, nextval('event_positions') as position, date_trunc('milliseconds', clock_timestamp()) as recorded_at
    from locked, json_to_recordset($2) as given (
      stream text, lane smallint, version integer, name text, data json, changed json, state json, metadata json,
      latest boolean)
  ),
  stored as (
    insert into events (stream, version, lane, position, name, schema_version, data, metadata, recorded_at)
    select stream, version, lane, position, name, ${SCHEMA_VERSION}, data, metadata, recorded_at from appended
  ),
  folded as (
    insert into streams (stream, version, lane, position, state)
    select stream, version, lane, position, state from appended where latest
    on conflict (stream) do update set version = excluded.version, position = excluded.position, state = excluded.state
  ),
  queued as (
    insert into outbox (stream, version, lane, position, name, changed, state, metadata, recorded_at)
    select stream, version, lane, position, name, changed, state::text, metadata, recorded_at from appended
  )
  select lane, max(position) as position from appended group by lane`;

/** Everyone locks in ascending order, so writers cannot deadlock. */
function inLockOrder(lanes: number[]): number[] {
  return [...new Set(lanes)].sort((a, b) => a - b);
}

export async function lockLanes(transaction: Sql, lanes: number[]): Promise<void> {
  await transaction.prepared(LOCK_LANES, [inLockOrder(lanes)]);
}

/** Stores events with their streams' new states and their outbox rows. */
export function append(sql: Sql, events: NewEvent[]): Promise<Appended[]> {
  const latest = new Map(events.map((event) => [event.stream, event]));
  const rows = events.map((event) => ({ ...event, latest: latest.get(event.stream) === event }));
  return sql.prepared(APPEND, [inLockOrder(events.map(({ lane }) => lane)), JSON.stringify(rows)]);
}

export function lostRace(error: unknown): boolean {
  return (error as { constraint?: string }).constraint === 'events_pkey';
}
