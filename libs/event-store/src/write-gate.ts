import pLimit from 'p-limit';
import { Problem } from '#contracts';

/** Well under the smallest pool. */
const CONNECTIONS = 3;
const MAX_WAITING = 1000;
const MAX_WAIT_MS = 10_000;

/**
 * Limits the connections that can be waiting for a lane. Without it they could fill the pool, and starve both readers
 * and the very transaction that they are waiting for.
 */
export class WriteGate {
  private readonly limit = pLimit(CONNECTIONS);

  async pass<T>(work: () => Promise<T>): Promise<T> {
    if (this.limit.pendingCount >= MAX_WAITING) throw overloaded();
    const arrived = performance.now();
    return this.limit(() => (performance.now() - arrived > MAX_WAIT_MS ? Promise.reject(overloaded()) : work()));
  }
}

function overloaded(): Problem {
  return new Problem('overloaded', 'Too many writes are waiting. This one was not stored.', { retryAfter: 1 });
}
