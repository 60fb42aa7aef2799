export * from './definition.js';
export * from './layout.js';
export * from './memory.js';
export * from './row.js';
export * from './search.js';
export * from './sort-keys.js';
export * from './visible-text.js';
export * from './work.js';
