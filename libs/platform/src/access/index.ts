export * from './access.module.js';
export * from './authenticator.js';
export { createKey, keysSchema, listKeys, revokeKey, type StoredKey } from './keys.js';
export * from './loopback.js';
export * from './rate-limiter.js';
export * from './rules.js';
export * from './tls.js';
