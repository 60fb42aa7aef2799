import {
  formatToken,
  laneKey,
  LANES,
  mergePositions,
  type Positions,
  type Source,
  type StreamId,
  type Versioned,
  type WriteContext,
  type Written,
} from '#contracts';
import { type Bus, type Log, Loop } from '#messaging';
import type { Aggregate, Command, DomainEvent } from './aggregate.js';
import { append, lockLanes, lostRace } from './append.js';
import { decideAll } from './decide-all.js';
import { expireKeys, once } from './idempotency.js';
import { relayBatch } from './outbox.js';
import type { Sql, SqlPool } from './sql.js';
import { loadChildren, loadStreams, type Stream } from './streams.js';

export interface Write<State, Event extends DomainEvent, Resource> {
  aggregate: Aggregate<State, Event>;
  commands: Command<State, Event>[];
  /** What else the views must show before they can show this write. */
  after?: Positions;
  /** Makes the answer to one command. */
  present(stream: Versioned<State>): Resource;
}

export interface StoreContext extends WriteContext {
  /** Set by `atomically`. */
  transaction?: Sql;
}

/** One service's events, and the relay that publishes them. */
export class EventStore {
  private readonly relay: Loop;
  private readonly expiry: Loop;

  constructor(
    private readonly source: Source,
    private readonly pool: SqlPool,
    bus: Bus,
    log: Log,
  ) {
    // Each write wakes the relay. The timer is for what a dead replica left behind.
    this.relay = new Loop({ name: `relay of ${source}`, log, idleMs: 1000, step: () => relayBatch(pool, bus) });
    this.expiry = new Loop({ name: 'expiry of idempotency keys', log, idleMs: 60_000, step: () => expireKeys(pool) });
  }

  onApplicationBootstrap(): void {
    this.relay.start();
    this.expiry.start();
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.relay.stop(), this.expiry.stop()]);
  }

  async load<State>({ name }: StreamId): Promise<Stream<State> | undefined> {
    return (await loadStreams<State>(this.pool, [name])).get(name);
  }

  loadMany<State>(streams: StreamId[]): Promise<Map<string, Stream<State>>> {
    return loadStreams(
      this.pool,
      streams.map(({ name }) => name),
    );
  }

  loadChildren<State>(parent: string): Promise<Stream<State>[]> {
    return loadChildren(this.pool, parent);
  }

  positionsOf(streams: Iterable<{ lane: number; position: number }>): Positions {
    return mergePositions([...streams].map(({ lane, position }) => ({ [laneKey(this.source, lane)]: position })));
  }

  /** Loads, decides and appends. All accepted commands commit together. */
  async execute<State, Event extends DomainEvent, Resource>(
    write: Write<State, Event, Resource>,
    context: StoreContext,
  ): Promise<Written<Resource>> {
    const { transaction, idempotency, caller } = context;
    if (transaction) return this.attempt(transaction, write, context);

    // With the lanes locked before the streams are loaded, no other writer can get in between.
    const underLock = async (sql: Sql): Promise<Written<Resource>> => {
      await lockLanes(
        sql,
        write.commands.map(({ stream }) => stream.lane),
      );
      return this.attempt(sql, write, context);
    };
    const written = idempotency
      ? await this.pool.transaction((sql) => once(sql, caller.name, idempotency, () => underLock(sql)))
      : await this.attempt(this.pool, write, context).catch((error: unknown) => {
          if (lostRace(error)) return this.pool.transaction(underLock);
          throw error;
        });
    this.relay.wake();
    return written;
  }

  /**
   * Commits the writes made with the given context together with the work's own SQL, such as a note of how far a job
   * has come. Other writers wait meanwhile, so keep the work short.
   */
  async atomically<T>(context: WriteContext, work: (context: StoreContext, sql: Sql) => Promise<T>): Promise<T> {
    const result = await this.pool.transaction(async (transaction) => {
      await lockLanes(
        transaction,
        Array.from({ length: LANES }, (_, lane) => lane),
      );
      return work({ ...context, transaction }, transaction);
    });
    this.relay.wake();
    return result;
  }

  private async attempt<State, Event extends DomainEvent, Resource>(
    sql: Sql,
    { aggregate, commands, after = {}, present }: Write<State, Event, Resource>,
    { caller, door, requestId, traceparent }: WriteContext,
  ): Promise<Written<Resource>> {
    const loaded = await loadStreams<State>(
      sql,
      commands.map(({ stream }) => stream.name),
    );
    const { events, results } = decideAll(aggregate, commands, loaded, present);
    const appended =
      events.length > 0 ? await append(sql, events, { actor: caller.name, door, requestId, traceparent }) : [];
    // A write that changed nothing still promises that readers see the state that it found.
    return {
      results,
      token: formatToken(mergePositions([after, this.positionsOf([...loaded.values(), ...appended])])),
    };
  }
}
