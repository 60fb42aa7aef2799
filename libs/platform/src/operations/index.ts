export * from './health.js';
export * from './log.js';
export * from './metrics.js';
export * from './operations.module.js';
export { Overload } from './overload.js';
export * from './restore-mark.js';
export * from './store-monitor.js';
export * from './trace.js';
