import { type Change, kindOf, type StreamKind } from '#contracts';
import type { Aggregate, DomainEvent } from './aggregate.js';
import { replay, type Step } from './read-events.js';
import type { Sql } from './sql.js';

export type Aggregates = Partial<Record<StreamKind, Aggregate<unknown, DomainEvent>>>;

/**
 * The latest change of every stream, in the order of their names, from the events alone.
 * Give it a repeatable-read transaction to get the store as it was at one moment.
 */
export async function* foldAll(sql: Sql, aggregates: Aggregates): AsyncGenerator<Change> {
  const aggregateOf = (stream: string): Aggregate<unknown, DomainEvent> => {
    const aggregate = aggregates[kindOf(stream)];
    if (!aggregate) throw new Error(`The store holds streams of the unknown kind "${kindOf(stream)}".`);
    return aggregate;
  };
  const toChange = ({ event, before, state }: Step<unknown>): Change => {
    const { stream, version, lane, position, name, metadata, recorded_at } = event;
    const changed = aggregateOf(stream).changed(before, state);
    const time = recorded_at.toISOString();
    return {
      kind: kindOf(stream),
      stream,
      version,
      lane,
      position,
      event: name,
      changed,
      time,
      metadata,
      state,
    } as Change;
  };

  let last: Step<unknown> | undefined;
  for await (const step of replay(sql, aggregateOf)) {
    if (last && last.event.stream !== step.event.stream) yield toChange(last);
    last = step;
  }
  if (last) yield toChange(last);
}
