export * from './health.js';
export * from './log.js';
export * from './metrics.js';
export * from './operations.module.js';
export * from './restore-mark.js';
