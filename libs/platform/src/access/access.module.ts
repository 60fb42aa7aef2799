import { Global, Inject, Module } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import { authorize, type Caller, type Permission, Problem } from '#contracts';
import { Health, LOGGER, type Logger } from '../operations/index.js';
import { SETTINGS, type Settings } from '../settings/index.js';
import { Authenticator } from './authenticator.js';
import { refuseForeign } from './loopback.js';
import { RateLimiter } from './rate-limiter.js';
import { ruleOf } from './rules.js';

/** Decides who is calling, and checks the role, before a request's body is read. */
@Global()
@Module({
  providers: [
    {
      provide: Authenticator,
      inject: [SETTINGS, LOGGER],
      useFactory: (settings: Settings, log: Logger) => Authenticator.create(settings, log),
    },
    RateLimiter,
  ],
  exports: [Authenticator, RateLimiter],
})
export class AccessModule {
  constructor(
    http: HttpAdapterHost<FastifyAdapter>,
    authenticator: Authenticator,
    limiter: RateLimiter,
    health: Health,
    @Inject(SETTINGS) settings: Settings,
  ) {
    health.require('the API keys', () => (authenticator.ready ? Promise.resolve() : Promise.reject(new Error())));

    const admit = (request: FastifyRequest, permission: Permission, caller: Caller): void => {
      limiter.take(caller);
      authorize(caller, permission);
      request.caller = caller;
    };

    http.httpAdapter.getInstance().addHook('onRequest', (request, _reply, done) => {
      // A browser never sends a key of its own accord, so with access control other pages can do nothing.
      if (authenticator.open) refuseForeign(request.headers, settings);
      const { url, route } = request.routeOptions.config;
      const rule = url === undefined ? 'public' : ruleOf(url, route, settings.publicMetrics);
      if (rule === 'public') return done();
      if (rule === undefined && authenticator.open) return done();
      if (rule === undefined) throw new Problem('forbidden', 'This route has no access rule, so nobody may call it.');

      const caller = authenticator.authenticate(request.headers.authorization);
      if (caller instanceof Promise) {
        caller.then((known) => admit(request, rule, known)).then(() => done(), done);
      } else {
        admit(request, rule, caller);
        done();
      }
    });
  }
}
