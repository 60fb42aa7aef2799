export * from './decorators.js';
export * from './reply.js';
export type { Call } from './request.js';
