export type * from './aggregate.js';
export * from './event-store.js';
export * from './fold-all.js';
export * from './history.js';
export { once } from './idempotency.js';
export * from './outbox.js';
export type * from './sql.js';
export * from './tables-v1.js';
export type { Stream } from './streams.js';
