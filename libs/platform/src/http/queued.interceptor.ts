import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { finalize, type Observable } from 'rxjs';
import { Overload, queueOf } from '../operations/overload.js';

/** Counts a request until its handler ends, which can be long after its caller has given up and sent another. */
@Injectable()
export class QueuedInterceptor implements NestInterceptor {
  constructor(private readonly overload: Overload) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { route } = context.switchToHttp().getRequest<FastifyRequest>().routeOptions.config;
    return next.handle().pipe(finalize(this.overload.enter(queueOf(route!))));
  }
}
