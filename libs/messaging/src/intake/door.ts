import { randomUUID } from 'node:crypto';
import { Problem, type WriteContext } from '#contracts';
import type { Log } from '../bus.js';
import type { Message } from '../kafka/message.js';
import type { Decoded, Decoder } from './decoder.js';
import { hold, type Letter, nextReceived, release, stillWaiting } from './held.js';
import { forgetEvents, takeUnread, takeUnseen } from './repeats.js';
import { type Fate, type Parcel, settle } from './settle.js';
import type { Sql } from './sql.js';
import type { Addressed, IntakeTarget } from './target.js';

/** Each write to one stream is a round of its own, and other writers wait for all the rounds of a transaction. */
const MAX_ROUNDS = 25;

export interface Store {
  atomically<T>(context: WriteContext, work: (context: WriteContext, sql: Sql) => Promise<T>): Promise<T>;
}

export type Outcome = Fate['outcome'] | 'repeated';

type Arrival<Content extends Addressed> = Decoded<Content> & { message: Message };

/** Picks those of a batch that are still to be dealt with, now that no other replica can be at them. */
type Chooser<T, Content extends Addressed> = (transaction: Sql, batch: T[]) => Promise<Parcel<Content>[]>;

/** Takes messages in. Their events, and every note of what became of them, commit together. */
export class Door<Content extends Addressed> {
  constructor(
    private readonly target: IntakeTarget<Content>,
    private readonly decoder: Decoder<Content>,
    private readonly store: Store,
    private readonly log: Log,
    private readonly report: (outcome: Outcome, message: Message) => void,
  ) {}

  /** Messages of one topic, from Kafka. If it rejects, giving it the same ones again is safe. */
  receive(messages: Message[]): Promise<void> {
    const arrivals = messages.map((message) => ({ message, ...this.decoder.decode(message) }));
    return this.take(arrivals, async (transaction, batch) => {
      const fresh = await takeUnseen(transaction, await takeUnread(transaction, batch));
      const first = await nextReceived(transaction);
      return fresh.map((arrival, index) => ({ ...arrival, received: first + index }));
    });
  }

  /** Messages that were held. */
  retry(letters: Letter[]): Promise<void> {
    return this.take(
      letters.map((letter) => ({ ...letter, ...this.decoder.decode(letter.message) })),
      stillWaiting,
    );
  }

  private async take<T extends Arrival<Content>>(arrivals: T[], choose: Chooser<T, Content>): Promise<void> {
    for (const batch of this.inBatches(arrivals)) {
      try {
        await this.commit(batch, choose);
      } catch (err) {
        if (!isCausedByContent(err)) throw err;
        await this.isolate(batch, choose, err);
      }
    }
  }

  /** Halves a batch until the message that breaks it is alone, and sets that one aside. */
  private async isolate<T extends Arrival<Content>>(
    batch: T[],
    choose: Chooser<T, Content>,
    err: unknown,
  ): Promise<void> {
    if (batch.length > 1) {
      await this.take(batch.slice(0, batch.length >> 1), choose);
      return this.take(batch.slice(batch.length >> 1), choose);
    }
    const { topic, partition, offset } = batch[0]!.message;
    this.log.error({ err, topic, partition, offset }, 'A message broke its write');
    const fault = new Problem('internal', "This message broke its write. The service's log has the cause.");
    await this.commit([{ ...batch[0]!, orders: [], fault }], choose);
  }

  private async commit<T extends Arrival<Content>>(batch: T[], choose: Chooser<T, Content>): Promise<void> {
    const write = await this.target.prepare(batch.flatMap(({ orders }) => orders));
    const writer: WriteContext = { caller: { name: 'kafka', role: 'writer' }, door: 'kafka', requestId: randomUUID() };
    const fates = await this.store.atomically(writer, async (context, transaction) => {
      const parcels = await choose(transaction, batch);
      const fates = await settle(parcels, this.target, write, context, transaction);
      const done = fates.flatMap((fate) => ('problem' in fate ? [] : fate.letter));
      await hold(
        transaction,
        fates.filter((fate) => 'problem' in fate),
      );
      await release(
        transaction,
        done.filter(({ held }) => held),
      );
      await forgetEvents(
        transaction,
        parcels.filter((_, index) => fates[index]?.outcome === 'dead'),
      );
      return fates;
    });
    const outcomes = new Map(fates.map(({ letter, outcome }) => [letter.message, outcome]));
    for (const { message } of batch) this.report(outcomes.get(message) ?? 'repeated', message);
  }

  private *inBatches<T extends Arrival<Content>>(arrivals: T[]): Generator<T[]> {
    const writes = new Map<string, number>();
    let batch: T[] = [];
    for (const arrival of arrivals) {
      const streams = arrival.orders.map((order) => this.target.streamOf(order));
      if (streams.some((stream) => (writes.get(stream) ?? 0) >= MAX_ROUNDS)) {
        yield batch;
        batch = [];
        writes.clear();
      }
      for (const stream of streams) writes.set(stream, (writes.get(stream) ?? 0) + 1);
      batch.push(arrival);
    }
    if (batch.length > 0) yield batch;
  }
}

/** A fault of ours that some content brings out, or a value that PostgreSQL refuses. Anything else may be an outage. */
function isCausedByContent(error: unknown): boolean {
  const { code = '' } = error as { code?: string };
  return error instanceof TypeError || error instanceof RangeError || /^(22|54)...$/.test(code);
}
