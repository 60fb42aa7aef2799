import type { FastifyInstance } from 'fastify';

const EXPOSED = [
  'consistency-token',
  'content-disposition',
  'content-language',
  'etag',
  'location',
  'retry-after',
  'x-request-id',
];

/** Answers preflights, which carry no key. Cookies are never allowed, because nothing here uses them. */
export function allowOrigins(fastify: FastifyInstance, origins: string[]): void {
  void fastify.register(import('@fastify/cors'), {
    origin: origins.includes('*') ? '*' : origins,
    methods: ['GET', 'HEAD', 'PUT', 'PATCH', 'POST', 'DELETE'],
    exposedHeaders: EXPOSED,
    maxAge: 600,
    strictPreflight: false,
  });
}
