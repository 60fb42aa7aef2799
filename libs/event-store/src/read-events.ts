import type { EventMetadata } from '#contracts';
import type { Aggregate, DomainEvent } from './aggregate.js';
import { SCHEMA_VERSION } from './append.js';
import type { Sql } from './sql.js';

export interface StoredEvent extends DomainEvent {
  stream: string;
  version: number;
  lane: number;
  position: number;
  schema_version: number;
  metadata: EventMetadata;
  recorded_at: Date;
}

export interface Step<State> {
  event: StoredEvent;
  before: State | undefined;
  state: State;
}

const PAGE = 500;

/** Folds one stream, or every stream in turn, and yields each event with the state before and after it. */
export async function* replay<State>(
  sql: Sql,
  aggregateOf: (stream: string) => Aggregate<State, DomainEvent>,
  only?: string,
): AsyncGenerator<Step<State>> {
  let last: Step<State> | undefined;
  for (;;) {
    const events = await sql.query<StoredEvent>(
      `select * from events where (stream, version) > ($1, $2) and ($3::text is null or stream = $3)
       order by stream, version limit ${PAGE}`,
      [last?.event.stream ?? only ?? '', last?.event.version ?? 0, only],
    );
    for (const event of events) {
      if (event.schema_version > SCHEMA_VERSION) {
        throw new Error(`An event has schema version ${event.schema_version}: a newer Phrasebook wrote it.`);
      }
      const before = last?.event.stream === event.stream ? last.state : undefined;
      yield (last = { event, before, state: aggregateOf(event.stream).evolve(before, event) });
    }
    if (events.length < PAGE) return;
  }
}
