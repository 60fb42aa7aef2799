import type { Decision, StreamId, Versioned } from '#contracts';

export interface DomainEvent {
  name: string;
  data: object;
}

/** How one kind of stream folds. Both functions are pure. */
export interface Aggregate<State, Event extends DomainEvent> {
  evolve(state: State | undefined, event: Event): State;
  /** What an event changed, as paths such as `fields.name`. */
  changed(before: State | undefined, after: State): string[];
}

export interface Command<State, Event extends DomainEvent> {
  stream: StreamId;
  /** Pure, because it runs again if another writer gets in first. */
  decide(current: Versioned<State>): Decision<Event>;
}
