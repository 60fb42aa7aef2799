export * from './check-text.js';
