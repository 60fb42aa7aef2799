import { Global, Inject, Module } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { ANONYMOUS } from '#contracts';
import { SETTINGS, type Settings } from '../settings/index.js';
import { isLoopback, refuseForeign } from './loopback.js';

/** Decides who is calling, before a request's body is read. */
@Global()
@Module({})
export class AccessModule {
  constructor(http: HttpAdapterHost<FastifyAdapter>, @Inject(SETTINGS) settings: Settings) {
    const onLoopback = isLoopback(settings.host);
    http.httpAdapter.getInstance().addHook('onRequest', (request, _reply, done) => {
      if (onLoopback) refuseForeign(request.headers);
      request.caller = ANONYMOUS;
      done();
    });
  }
}
