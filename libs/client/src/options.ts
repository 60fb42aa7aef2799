import type { ItemQuery, LookupAnswer, PageQuery, ViewItem, ViewPage } from './api-types.js';
import type { Filters } from './http/url.js';

export interface ClientOptions {
  /** Such as `http://localhost:8080`. In a browser, `''` is the page's own origin. */
  url: string;
  /** An API key or a JWT. A function is asked before each request. */
  key?: string | (() => string | undefined | Promise<string | undefined>) | undefined;
  /** The deadline of a call, with all its retries. The default, 35 s, outlasts the server's wait for a token. */
  timeoutMs?: number | undefined;
  /** How often a call is repeated when Phrasebook is unreachable or busy. The default is 3. */
  retries?: number | undefined;
  /** For how long, at least, reads wait for one of this client's writes. The default is a minute. */
  tokenLifetimeMs?: number | undefined;
  /** Another way to read views: see `grpcReader` in `@phrasebook/client/grpc`. */
  reader?: ViewReader | undefined;
  fetch?: typeof fetch | undefined;
}

export interface CallOptions {
  signal?: AbortSignal | undefined;
  timeoutMs?: number | undefined;
  retries?: number | undefined;
  /** Further headers, such as `traceparent`. */
  headers?: Record<string, string> | undefined;
}

export interface ReadOptions extends CallOptions {
  /** Another client's writes that this read must see. `null` waits for no write, not even this client's. */
  token?: string | null | undefined;
}

export interface BatchOptions extends CallOptions {
  /** By default each call has a random one, which its retries share. */
  idempotencyKey?: string | undefined;
}

export interface WriteOptions extends BatchOptions {
  /** The version that was read, or `'any'` to overwrite on purpose. Creating needs none. */
  version?: number | 'any' | undefined;
}

export type ListQuery = PageQuery & { filter?: Filters | undefined };

/** One try of a call, with the headers that it must carry. */
export interface Attempt {
  headers: Record<string, string>;
  signal: AbortSignal;
}

/** Entities whose rows have changed in the views. Without `ids` that may be any of the type, and without `type` any. */
export interface ViewChange {
  type?: string | undefined;
  ids?: string[] | undefined;
  /** Why changes may go unreported from now on. Another change without a `type` follows when that is over. */
  error?: unknown;
}

export interface ViewReader {
  list(type: string, query: ListQuery, attempt: Attempt): Promise<ViewPage>;
  get(type: string, id: string, query: ItemQuery, attempt: Attempt): Promise<ViewItem>;
  lookup(type: string, ids: string[], query: ItemQuery, attempt: Attempt): Promise<LookupAnswer>;
  watch(attempt: Attempt): AsyncIterable<ViewChange>;
  close(): void;
}
