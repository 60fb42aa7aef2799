import {
  applyDecorators,
  createParamDecorator,
  HttpCode,
  RequestMapping,
  RequestMethod,
  UseInterceptors,
} from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import type { Route } from '#contracts';
import { QueuedInterceptor } from './queued.interceptor.js';
import { Call } from './request.js';

/** Makes a method the handler of a route of the contract. It is called only with valid input from a permitted caller. */
export function Handles(route: Route): MethodDecorator {
  const path = route.path.replace(/\{(\w+)\}/g, ':$1');
  return applyDecorators(
    RequestMapping({ method: RequestMethod[route.method], path }),
    // Left alone, Nest answers every POST with 201.
    HttpCode(route.statuses?.[0] ?? 200),
    RouteConfig({ route }),
    // Reads of the views wait in their pool, where they are counted at no cost.
    ...(route.kind === 'projected' ? [] : [UseInterceptors(QueuedInterceptor)]),
  );
}

/** The route's parameters, query and body, parsed. */
export const Input = createParamDecorator((_, context) => context.switchToHttp().getRequest<FastifyRequest>().input);

/** The request's Call. */
export const CurrentCall = createParamDecorator((_, context) => new Call(context.switchToHttp().getRequest()));
