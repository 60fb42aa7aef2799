// Everything exported here is public for good. Browsers load this entry, so nothing behind it may import from Node.
export { Problem, type ProblemCode } from '#contracts/problem';
export type * from './api-types.js';
export { PhrasebookClient } from './client.js';
export { ConflictError } from './errors.js';
export { currentLocale, defaultLocale, withLocale } from './locale/context.js';
export type { BatchOptions, CallOptions, ClientOptions, ListQuery, ReadOptions, WriteOptions } from './options.js';
export { paginate } from './pages.js';
export { retryOnConflict } from './retry.js';
