import { randomUUID } from 'node:crypto';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { LIMITS, Problem } from '#contracts';
import { readTls } from '../access/tls.js';
import type { Settings } from '../settings/index.js';
import { installBodyParsers } from './body.js';
import { parseInput } from './input.js';
import { sendProblem } from './problem.filter.js';

/** Room for a cursor over long sort keys, and for many consistency tokens. */
const MAX_HEADER_BYTES = 64 * 1024;
const REQUEST_ID = /^[\w.:-]{1,128}$/;

export function createAdapter(settings: Settings): FastifyAdapter {
  const identity = readTls(settings)?.identity;
  const server = { maxHeaderSize: MAX_HEADER_BYTES };
  const adapter = new FastifyAdapter({
    skipMiddie: true,
    ...(identity ? { https: { ...server, ...identity } } : { http: server }),
    bodyLimit: LIMITS.bodyBytes,
    // The schemas limit each parameter, and say why.
    routerOptions: { maxParamLength: MAX_HEADER_BYTES },
    genReqId: ({ headers }: { headers: Record<string, unknown> }) =>
      REQUEST_ID.exec(String(headers['x-request-id'] ?? ''))?.[0] ?? randomUUID(),
    frameworkErrors: (_error: FastifyError, _request: FastifyRequest, reply: FastifyReply) =>
      sendProblem(reply, new Problem('unreadable', 'The path is not percent-encoded UTF-8.')),
  });

  const fastify = adapter.getInstance();
  installBodyParsers(fastify);
  fastify.decorateRequest('caller').decorateRequest('input');
  fastify.addHook('onRequest', (request, reply, done) => {
    void reply.header('x-request-id', request.id).header('x-content-type-options', 'nosniff');
    done();
  });
  fastify.addHook('preHandler', (request, _reply, done) => {
    const { route } = request.routeOptions.config;
    if (route) request.input = parseInput(route, request);
    done();
  });
  return adapter;
}
