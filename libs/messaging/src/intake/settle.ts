import { groupBy, Problem, quote, type WriteContext } from '#contracts';
import type { Decoded } from './decoder.js';
import { firstWaiting, type Holding, type Letter } from './held.js';
import { Marks } from './marks.js';
import type { Sql } from './sql.js';
import { type Addressed, type IntakeTarget, type IntakeWriter, type Order, subjectOf } from './target.js';

export type Parcel<Content extends Addressed> = Letter & Decoded<Content>;

export type Fate = { outcome: 'applied' | 'ignored'; letter: Letter } | ({ outcome: 'waiting' | 'dead' } & Holding);

interface Step<Content extends Addressed> {
  parcel: Parcel<Content>;
  order: Order<Content>;
  stream: string;
  result?: 'applied' | Problem | undefined;
}

/**
 * Decides and writes a batch of messages, in a transaction that keeps other writers out. Whether a message is news
 * depends on whether the one before it was accepted, so they go in rounds that each have one write for a stream.
 */
export async function settle<Content extends Addressed>(
  parcels: Parcel<Content>[],
  target: IntakeTarget<Content>,
  write: IntakeWriter<Content>,
  context: WriteContext,
  transaction: Sql,
): Promise<Fate[]> {
  const steps = parcels.flatMap((parcel) =>
    parcel.orders.map((order): Step<Content> => ({ parcel, order, stream: target.streamOf(order) })),
  );
  const held = parcels.filter(({ held }) => held).map(({ received }) => received);
  const marks = await Marks.load(
    transaction,
    steps.map(({ stream }) => stream),
    held.length > 0,
  );
  const subjects = steps.map(({ order }) => subjectOf(order));
  const queues = target.existing ? await firstWaiting(transaction, subjects, held) : new Map<string, number>();

  const mayGo = (step: Step<Content>): boolean => {
    const verdict = marks.judge(step.stream, step.order, step.parcel);
    if (verdict instanceof Problem) step.result = verdict;
    if (verdict !== 'new') return false;
    if ((queues.get(subjectOf(step.order)) ?? Infinity) < step.parcel.received) step.result = notYet(step.order);
    return !step.result;
  };

  for (const round of inRounds(steps)) {
    const groups = groupBy(round.filter(mayGo), ({ parcel, order }) => `${parcel.message.topic}/${order.type}`);
    for (const group of groups.values()) {
      const { parcel, order } = group[0]!;
      const caller = { ...context.caller, name: `kafka:${parcel.message.topic}` };
      const refusals = await write(
        order.type,
        group.map(({ order }) => order),
        { ...context, caller },
      );
      for (const [index, step] of group.entries()) {
        step.result = refusals[index] ?? 'applied';
        if (step.result === 'applied') marks.accept(step.stream, step.order, step.parcel);
        const subject = subjectOf(step.order);
        if (waits(step)) queues.set(subject, Math.min(queues.get(subject) ?? Infinity, step.parcel.received));
      }
    }
  }
  await marks.save(transaction);

  const stepsOf = groupBy(steps, ({ parcel }) => parcel);
  return parcels.map((parcel) => fateOf(parcel, stepsOf.get(parcel) ?? []));
}

function inRounds<T extends { stream: string }>(steps: T[]): T[][] {
  const rounds: T[][] = [];
  const counts = new Map<string, number>();
  for (const step of steps) {
    const round = counts.get(step.stream) ?? 0;
    counts.set(step.stream, round + 1);
    (rounds[round] ??= []).push(step);
  }
  return rounds;
}

function waits({ parcel, result }: Step<Addressed>): boolean {
  return result instanceof Problem && result.code === 'entity_not_found' && !parcel.held?.overdue;
}

function fateOf(letter: Parcel<Addressed>, steps: Step<Addressed>[]): Fate {
  const waiting = steps.find(waits);
  if (waiting)
    return { outcome: 'waiting', letter, problem: notYet(waiting.order), waitsFor: subjectOf(waiting.order) };
  const problem = letter.fault ?? steps.map(({ result }) => result).find((result) => result instanceof Problem);
  if (problem) return { outcome: 'dead', letter, problem };
  return { outcome: steps.some(({ result }) => result === 'applied') ? 'applied' : 'ignored', letter };
}

function notYet({ type, id }: Addressed): Problem {
  return new Problem('entity_not_found', `The ${type} ${quote(id)} has not arrived.`);
}
