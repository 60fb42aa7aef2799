import { Problem, type Versioned, type WriteResult } from '#contracts';
import type { Aggregate, Command, DomainEvent } from './aggregate.js';
import type { NewEvent } from './append.js';

type Decided = Omit<NewEvent, 'metadata'>;

/** Decides commands in order. Each sees what those before it did, and a refusal affects no other. */
export function decideAll<State, Event extends DomainEvent, Resource>(
  aggregate: Aggregate<State, Event>,
  commands: Command<State, Event>[],
  loaded: ReadonlyMap<string, Versioned<State>>,
  present: (stream: Versioned<State>) => Resource,
): { events: Decided[]; results: WriteResult<Resource>[] } {
  const streams = new Map(loaded);
  const events: Decided[] = [];

  const results = commands.map(({ stream: { name: stream, lane }, decide }): WriteResult<Resource> => {
    let current = streams.get(stream) ?? { version: 0, state: undefined };
    try {
      const { event, created = false, warnings = [] } = decide(current);
      if (event) {
        const state = aggregate.evolve(current.state, event);
        const version = current.version + 1;
        events.push({ stream, lane, version, ...event, changed: aggregate.changed(current.state, state), state });
        streams.set(stream, (current = { version, state }));
      }
      return { version: current.version, created, changed: event !== undefined, warnings, resource: present(current) };
    } catch (error) {
      if (error instanceof Problem) return { error: error.toJSON() };
      throw error;
    }
  });
  return { events, results };
}
