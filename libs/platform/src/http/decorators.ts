import { applyDecorators, createParamDecorator, HttpCode, RequestMapping, RequestMethod } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyRequest } from 'fastify';
import type { Route } from '#contracts';
import { Call } from './request.js';

/** Makes a method the handler of a route of the contract. It is called only with valid input from a permitted caller. */
export function Handles(route: Route): MethodDecorator {
  const path = route.path.replace(/\{(\w+)\}/g, ':$1');
  return applyDecorators(
    RequestMapping({ method: RequestMethod[route.method], path }),
    // Left alone, Nest answers every POST with 201.
    HttpCode(route.statuses?.[0] ?? 200),
    RouteConfig({ route }),
  );
}

/** The route's parameters, query and body, parsed. */
export const Input = createParamDecorator((_, context) => context.switchToHttp().getRequest<FastifyRequest>().input);

/** The request's Call. */
export const CurrentCall = createParamDecorator((_, context) => new Call(context.switchToHttp().getRequest()));
