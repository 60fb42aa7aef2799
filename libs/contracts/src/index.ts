// What the services and their callers agree on. It runs in browsers too, so the two files that need Node, `cursor.ts`
// and `digest.ts`, are imported by their own names.
export { canonicalTag, chainOf, directionOf, parseAcceptLanguage } from '#locales';
export * from './access.js';
export * from './changes.js';
export * from './checks/index.js';
export * from './limits.js';
export * from './ports.js';
export * from './problem.js';
export * from './records.js';
export * from './routes/index.js';
export * from './schemas/batch.js';
export * from './schemas/common.js';
export * from './schemas/entity.js';
export * from './schemas/files.js';
export * from './schemas/history.js';
export * from './schemas/locales.js';
export * from './schemas/memory.js';
export * from './schemas/translation.js';
export * from './schemas/type.js';
export * from './schemas/view.js';
export * from './schemas/work.js';
export * from './state.js';
export * from './token.js';
export * from './validate.js';
export * from './writes.js';
