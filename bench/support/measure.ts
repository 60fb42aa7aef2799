import { readFileSync } from 'node:fs';
import { type Connection, withConnections } from './http.js';

export const CONNECTIONS = 8;
const ROUNDS = 5;
/** Each process has to compile its hot code, and each database connection to touch the shared buffers. */
const WARM_UP_ROUNDS = 6;
const ROUND_MS = 1500;

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))]!;
}

export function median(values: number[]): number {
  return percentile(values, 0.5);
}

/** In milliseconds. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** Operations a second, with each worker starting its next as soon as its last is done. */
export async function rate(workers: (() => Promise<unknown>)[]): Promise<number> {
  const started = performance.now();
  let count = 0;
  await Promise.all(
    workers.map(async (work) => {
      for (; performance.now() - started < ROUND_MS; count++) await work();
    }),
  );
  return (count * 1000) / (performance.now() - started);
}

export function httpRate(
  url: string,
  work: (connection: Connection, worker: number) => Promise<unknown>,
): Promise<number> {
  return withConnections(url, CONNECTIONS, (connections) =>
    rate(connections.map((connection, worker) => () => work(connection, worker))),
  );
}

/** Measures the contenders in turns, so that they share any drift of the machine. */
export async function inTurns<Name extends string>(
  contenders: Record<Name, () => Promise<number>>,
  { rounds = ROUNDS, warmUp = WARM_UP_ROUNDS } = {},
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => Promise<number>>(contenders).map(([name, measure]) => ({
    name,
    measure,
    figures: [] as number[],
  }));
  for (let round = 0; round < warmUp + rounds; round++) {
    for (const { measure, figures } of entries) figures.push(await measure());
  }
  return Object.fromEntries(entries.map(({ name, figures }) => [name, median(figures.slice(warmUp))])) as Record<
    Name,
    number
  >;
}

function cpuTicks(): { all: number; stolen: number } {
  const ticks = readFileSync('/proc/stat', 'utf8').split(/\s+/, 9).slice(1).map(Number);
  return { all: ticks.reduce((sum, count) => sum + count), stolen: ticks.at(-1)! };
}

const atStart = cpuTicks();

/** How much of the run went to other guests of the host. Above a few percent, the figures mean little. Linux only. */
export function stolenShare(): number {
  const { all, stolen } = cpuTicks();
  return (stolen - atStart.stolen) / (all - atStart.all);
}
