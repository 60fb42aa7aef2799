export * from './health.js';
export * from './log.js';
export * from './operations.module.js';
