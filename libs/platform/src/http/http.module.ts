import { Inject, Module } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { Gate } from '../access/gate.js';
import { Overload, queueOf } from '../operations/overload.js';
import { SETTINGS, type Settings } from '../settings/index.js';
import { BodyBudget } from './body-budget.js';
import { allowOrigins } from './cors.js';
import { parseInput } from './input.js';
import { Traffic } from './traffic.js';

/** What every request passes on the way to its handler, in order. Hooks take callbacks: promises would slow reads. */
@Module({ providers: [Traffic, BodyBudget, Gate] })
export class HttpModule {
  constructor(
    http: HttpAdapterHost<FastifyAdapter>,
    traffic: Traffic,
    gate: Gate,
    overload: Overload,
    budget: BodyBudget,
    @Inject(SETTINGS) { corsOrigins }: Settings,
  ) {
    const fastify = http.httpAdapter.getInstance();
    fastify.addHook('onRequest', (request, reply, done) => {
      traffic.track(reply);
      void reply.header('x-request-id', request.id).header('x-content-type-options', 'nosniff');
      done();
    });
    if (corsOrigins?.length) allowOrigins(fastify, corsOrigins);
    fastify.addHook('onRequest', (request, _reply, done) => gate.admit(request, done));
    fastify.addHook('preParsing', (request, reply, body, done) => {
      const { route } = request.routeOptions.config;
      if (route) overload.check(queueOf(route));
      done(null, route ? budget.admit(reply, body) : body);
    });
    fastify.addHook('preHandler', (request, _reply, done) => {
      const { route } = request.routeOptions.config;
      if (route) request.input = parseInput(route, request);
      done();
    });
    // A request counts until its handler ends, which can be long after its caller has given up and sent another.
    // Reads of the views wait in their pool, where they are counted at no cost.
    fastify.addHook('onRoute', (options) => {
      const { handler, config: { route } = {} } = options;
      if (!route || route.kind === 'projected') return;
      options.handler = function (request, reply) {
        return Promise.resolve(handler.call(this, request, reply)).finally(overload.enter(queueOf(route)));
      };
    });
  }
}
