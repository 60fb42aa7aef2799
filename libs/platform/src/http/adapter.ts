import { randomUUID } from 'node:crypto';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { LIMITS, Problem } from '#contracts';
import { readTls } from '../access/tls.js';
import type { Settings } from '../settings/index.js';
import { installBodyParsers } from './body.js';
import { MAX_HEADER_BYTES, refuseExpectation, refuseMalformed } from './malformed.js';
import { sendProblem } from './problem.filter.js';

const REQUEST_ID = /^[\w.:-]{1,128}$/;
const HEADERS_TIMEOUT_MS = 30_000;
/** With the time that an answer may take, how long a connection may be silent, as when its reader has stalled. */
const SILENCE_MS = 60_000;

export function createAdapter(settings: Settings): FastifyAdapter {
  const identity = readTls(settings)?.identity;
  const requestTimeout = settings.receiveTimeout * 1000;
  const server = {
    maxHeaderSize: MAX_HEADER_BYTES,
    requestTimeout,
    headersTimeout: Math.min(HEADERS_TIMEOUT_MS, requestTimeout),
    connectionsCheckingInterval: 1000,
    // Node's refusal has no body, and the host matters only where it is checked anyway.
    requireHostHeader: false,
  };
  const adapter = new FastifyAdapter({
    skipMiddie: true,
    ...(identity ? { https: { ...server, ...identity } } : { http: server }),
    bodyLimit: LIMITS.bodyBytes,
    requestTimeout,
    connectionTimeout: settings.answerTimeout * 1000 + SILENCE_MS,
    // A request that was already on its way is served, and told to close its connection.
    return503OnClosing: false,
    // The schemas limit each parameter, and say why.
    routerOptions: { maxParamLength: MAX_HEADER_BYTES },
    genReqId: ({ headers: { 'x-request-id': id } }: { headers: Record<string, unknown> }) =>
      typeof id === 'string' && REQUEST_ID.test(id) ? id : randomUUID(),
    clientErrorHandler: refuseMalformed,
    frameworkErrors: (_error: FastifyError, { id }: FastifyRequest, reply: FastifyReply) =>
      sendProblem(
        reply.header('x-request-id', id),
        new Problem('unreadable', 'The path is not percent-encoded UTF-8.'),
      ),
  });

  const fastify = adapter.getInstance();
  fastify.server.on('checkExpectation', refuseExpectation);
  installBodyParsers(fastify);
  fastify.decorateRequest('caller').decorateRequest('input');
  return adapter;
}
