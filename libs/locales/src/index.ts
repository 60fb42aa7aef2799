export * from './chain.js';
export * from './collation.js';
export * from './fold.js';
export * from './negotiate.js';
export * from './tag.js';
export * from './memoize.js';
