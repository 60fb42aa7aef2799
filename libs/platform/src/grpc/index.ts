export * from './listen.js';
export * from './remote.module.js';
export * from './rpcs.js';
