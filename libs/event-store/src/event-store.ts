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
import { lockLanes, lostRace } from './append.js';
import { decideAll } from './decide-all.js';
import { expireKeys, once } from './idempotency.js';
import { relayBatch } from './outbox.js';
import type { Sql, SqlPool, Transaction } from './sql.js';
import { loadChildren, type Stream } from './streams.js';
import { sharedTables, type Tables, tablesIn } from './tables.js';
import { WriteGate } from './write-gate.js';

const ALL_LANES = Array.from({ length: LANES }, (_, lane) => lane);

export type Loaded = ReadonlyMap<string, Stream<unknown>>;

export interface Write<State, Event extends DomainEvent, Resource> {
  aggregate: Aggregate<State, Event>;
  commands: Command<State, Event>[];
  /** What else the views must show before they can show this write. */
  after?: Positions;
  /** The commands' streams, if the caller has just loaded them along with something else. */
  loaded?: Loaded | undefined;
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
  private readonly gate = new WriteGate();
  private readonly shared: Tables;

  constructor(
    private readonly source: Source,
    private readonly pool: SqlPool,
    bus: Bus,
    log: Log,
  ) {
    this.shared = sharedTables(pool, this.gate);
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

  async load<State>(stream: StreamId): Promise<Stream<State> | undefined> {
    return (await this.loadMany<State>([stream])).get(stream.name);
  }

  loadMany<State>(streams: StreamId[]): Promise<Map<string, Stream<State>>> {
    return this.shared.load(streams.map(({ name }) => name)) as Promise<Map<string, Stream<State>>>;
  }

  /** The `loaded` of a write to come, unless that must load its streams under a lock. */
  async loadAhead(streams: StreamId[], { transaction, idempotency }: StoreContext): Promise<Loaded | undefined> {
    return transaction || idempotency ? undefined : this.loadMany(streams);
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
    if (transaction) return this.attempt(tablesIn(transaction), write, context);

    // With the lanes locked before the streams are loaded, no other writer can get in between.
    const lanes = write.commands.map(({ stream }) => stream.lane);
    const underLock = (sql: Transaction): Promise<Written<Resource>> => {
      lockLanes(sql, lanes);
      return this.attempt(tablesIn(sql), write, context);
    };
    const written = idempotency
      ? await this.pipeline((sql) => once(sql, caller.name, idempotency, () => underLock(sql)))
      : await this.attempt(this.shared, write, context, write.loaded).catch((error: unknown) => {
          if (lostRace(error)) return this.pipeline(underLock);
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
    const result = await this.gate.pass(() =>
      this.pool.transaction((transaction) => {
        lockLanes(transaction, ALL_LANES);
        return work({ ...context, transaction }, transaction);
      }),
    );
    this.relay.wake();
    return result;
  }

  private pipeline<T>(work: (sql: Transaction) => Promise<T>): Promise<T> {
    return this.gate.pass(() => this.pool.pipeline(work));
  }

  private async attempt<State, Event extends DomainEvent, Resource>(
    tables: Tables,
    { aggregate, commands, after = {}, present }: Write<State, Event, Resource>,
    { caller, door, requestId, traceparent }: WriteContext,
    known?: Loaded,
  ): Promise<Written<Resource>> {
    const names = commands.map(({ stream }) => stream.name);
    const loaded = (known ?? (await tables.load(names))) as Map<string, Stream<State>>;
    const { events, results } = decideAll(aggregate, commands, loaded, present);
    const metadata = { actor: caller.name, door, requestId, traceparent };
    const appended = events.length > 0 ? await tables.append(events.map((event) => ({ ...event, metadata }))) : [];
    // A write that changed nothing still promises that readers see the state that it found.
    const positions = this.positionsOf([...loaded.values(), ...appended]);
    return { results, token: formatToken(mergePositions([after, positions])) };
  }
}
