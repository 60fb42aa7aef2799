export * from './listen.js';
export * from './remote.module.js';
