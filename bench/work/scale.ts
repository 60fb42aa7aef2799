import { LOCALES } from '../support/data.js';
import { inTurns } from '../support/measure.js';
import type { Result } from '../support/report.js';
import { SERVICES, Stack } from '../support/stack.js';
import { loadProduct } from './load.js';
import { pageLatency } from './pages.js';

const THREE = LOCALES.slice(0, 3);

export function memory(stack: Stack, size: string): Result {
  const [name, product] = SERVICES.map((name) => [name, stack.peakMemory(name)] as const).sort(
    (a, b) => b[1] - a[1],
  )[0]!;
  return {
    work: `Peak memory of the largest service (${name}), ${size}`,
    unit: 'MB',
    product,
    against: 'limit',
    baseline: 300,
    target: { atMost: 1 },
  };
}

/** Two installations side by side, one with ten times the entities of the other. */
export function scale(count: number): Promise<Result[]> {
  const [few, many] = [count, count * 10].map((size) => size.toLocaleString('en'));
  return Stack.run(async (small) => {
    const smallLoad = await loadProduct(small, count, THREE);
    await small.settle();
    return Stack.run(async (large) => {
      const largeLoad = await loadProduct(large, count * 10, THREE);
      await large.settle();
      const latency = await inTurns({
        small: () => pageLatency(small, count, THREE),
        large: () => pageLatency(large, count * 10, THREE),
      });
      return [
        {
          work: `Page latency at ${many} entities`,
          unit: 'ms',
          product: latency.large,
          against: `at ${few}`,
          baseline: latency.small,
          target: { atMost: 1.3 },
        },
        {
          work: `Loading ${many} entities`,
          unit: 's',
          product: largeLoad,
          against: `${few}`,
          baseline: smallLoad,
          target: { atMost: 12 },
        },
        memory(large, `${many} entities`),
      ];
    });
  });
}
