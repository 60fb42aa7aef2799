import type { FastifyInstance } from 'fastify';
import type { Traffic } from './traffic.js';

const PATIENCE_MS = 15_000;
const LAST_WORDS_MS = 500;
const POLL_MS = 20;

/** Stops taking connections, and resolves once the requests in hand are answered or have had their time. */
export async function drainHttp(fastify: FastifyInstance, traffic: Traffic): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  traffic.endKeepAlive();
  // Left alone, the server would wait for every connection that a caller keeps open.
  const timer = setInterval(() => {
    const late = performance.now() - deadline;
    if (late > 0) traffic.giveUp('The server is stopping.');
    if (traffic.size === 0 || late > LAST_WORDS_MS) fastify.server.closeAllConnections();
  }, POLL_MS);
  await fastify.close().finally(() => clearInterval(timer));
}
