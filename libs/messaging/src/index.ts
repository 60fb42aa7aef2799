export * from './bus.js';
export * from './in-process-bus.js';
export * from './create-bus.js';
export * from './loop.js';
