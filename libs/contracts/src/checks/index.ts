export * from './check-text.js';
export * from './tokenize.js';
