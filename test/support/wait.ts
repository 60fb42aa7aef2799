import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until `check` neither throws nor gives `false`, `null` or `undefined`, and returns what it gave. */
export async function eventually<T>(check: () => T | Promise<T>, timeoutMs = 60_000): Promise<NonNullable<T>> {
  const deadline = Date.now() + timeoutMs;
  for (let pause = 10; ; pause = Math.min(pause * 1.5, 250)) {
    let failure: unknown = new Error(`Still not so after ${timeoutMs} ms: ${check}`);
    try {
      const result = await check();
      if (result !== false && result !== undefined && result !== null) return result;
    } catch (error) {
      failure = error;
    }
    if (Date.now() > deadline) throw failure;
    await sleep(pause);
  }
}
