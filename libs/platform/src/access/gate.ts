import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { authorize, type Caller, type Permission, Problem, quote } from '#contracts';
import { SETTINGS, type Settings } from '../settings/index.js';
import { Authenticator } from './authenticator.js';
import { refuseForeign } from './loopback.js';
import { RateLimiter } from './rate-limiter.js';
import { ruleOf } from './rules.js';

/** Decides who is making an HTTP request, and checks the role, before its body is read. */
@Injectable()
export class Gate {
  constructor(
    private readonly authenticator: Authenticator,
    private readonly limiter: RateLimiter,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** A refusal is thrown, or given to `done`. */
  admit(request: FastifyRequest, done: (error?: Error) => void): void {
    const { authenticator, settings } = this;
    // A browser never sends a key of its own accord, so with access control other pages can do nothing.
    if (authenticator.open) refuseForeign(request.headers, settings);
    const { url, route } = request.routeOptions.config;
    // Refused here, or anyone could have a body read and parsed by sending it to no route.
    if (request.is404) throw routeNotFound(request);
    const rule = ruleOf(url, route, settings.publicMetrics);
    if (rule === 'public') return done();
    if (rule === undefined) throw new Problem('forbidden', 'This route has no access rule, so nobody may call it.');

    const caller = authenticator.authenticate(request.headers.authorization);
    if (caller instanceof Promise) {
      caller
        .then((known) => {
          // The keys were unknown a moment ago, and there turned out to be none.
          if (authenticator.open) refuseForeign(request.headers, settings);
          this.check(request, rule, known);
        })
        .then(() => done(), done);
    } else {
      this.check(request, rule, caller);
      done();
    }
  }

  private check(request: FastifyRequest, permission: Permission, caller: Caller): void {
    request.caller = caller;
    this.limiter.take(caller);
    authorize(caller, permission);
  }
}

export function routeNotFound({ method, url }: FastifyRequest): Problem {
  const path = quote(url.replace(/\?.*/s, ''));
  return new Problem('route_not_found', `There is no route ${method} ${path}. /docs lists the routes.`);
}
