import { type PageQuery, Problem, quote, type StreamId } from '#contracts';
import type { Aggregate, DomainEvent } from './aggregate.js';
import { replay, type Step } from './read-events.js';
import type { Sql } from './sql.js';

export interface PastVersion<State> {
  version: number;
  event: string;
  time: string;
  actor: string;
  door: string;
  changed: string[];
  state: State;
}

/** The past of one stream, folded from its events. */
export class History<State, Event extends DomainEvent> {
  constructor(
    private readonly sql: Sql,
    private readonly aggregate: Aggregate<State, Event>,
    private readonly stream: StreamId,
  ) {}

  /** Oldest first. */
  async *versions(): AsyncGenerator<PastVersion<State>> {
    for await (const step of replay(this.sql, () => this.aggregate, this.stream.name)) yield this.describe(step);
  }

  /** Newest first. */
  async page({ cursor, limit }: PageQuery): Promise<{ items: PastVersion<State>[]; nextCursor: string | null }> {
    if (cursor && !/^\d{1,10}$/.test(cursor))
      throw new Problem('invalid_cursor', `${quote(cursor)} is not a cursor of a history.`);
    const items: PastVersion<State>[] = [];
    for await (const past of this.versions()) {
      if (cursor && past.version >= Number(cursor)) break;
      if (items.unshift(past) > limit) items.pop();
    }
    const oldest = items.at(-1)?.version ?? 1;
    return { items, nextCursor: oldest > 1 ? String(oldest) : null };
  }

  async at(version: number): Promise<PastVersion<State> | undefined> {
    for await (const past of this.versions()) if (past.version === version) return past;
    return undefined;
  }

  async asOf(time: Date): Promise<PastVersion<State> | undefined> {
    let latest: PastVersion<State> | undefined;
    for await (const past of this.versions()) {
      if (new Date(past.time) > time) break;
      latest = past;
    }
    return latest;
  }

  private describe({ event, before, state }: Step<State>): PastVersion<State> {
    const {
      version,
      name,
      recorded_at,
      metadata: { actor, door },
    } = event;
    return {
      version,
      event: name,
      time: recorded_at.toISOString(),
      actor,
      door,
      changed: this.aggregate.changed(before, state),
      state,
    };
  }
}
