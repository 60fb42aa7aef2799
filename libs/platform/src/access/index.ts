export * from './access.module.js';
export * from './loopback.js';
