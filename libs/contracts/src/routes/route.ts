import type { z } from 'zod';
import type { Permission } from '../access.js';
import type { BadItem } from '../schemas/batch.js';

/** One HTTP operation. Routing, validation, the access rule and the OpenAPI document all come from this. */
export interface Route {
  method: 'GET' | 'PUT' | 'PATCH' | 'POST' | 'DELETE';
  /** With `{name}` for each parameter. */
  path: string;
  summary: string;
  description?: string;
  /** What the caller needs, for the `type` and `locale` in the path and the query. */
  permission: Permission | 'public';
  /**
   * Which headers apply. `versioned` takes `If-Match`. It and `batch` take `Idempotency-Key` and return a
   * `Consistency-Token`. `projected` reads the read database, and takes that token.
   */
  kind: 'versioned' | 'batch' | 'stored' | 'projected';
  params?: z.ZodObject;
  query?: z.ZodObject;
  /** Takes `filter[name][operator]=value` parameters. */
  filters?: true;
  body?: z.ZodType;
  /** The body is `{"items": […]}`, and each item is parsed alone. */
  item?: z.ZodType;
  /** The body is a file, which the handler reads as a stream. */
  upload?: true;
  /** The JSON answer, or the media types of a file. */
  response: z.ZodType | readonly string[];
  /** The statuses of success, if not just 200. */
  statuses?: readonly number[];
}

type Parsed<R, Part extends string> = R extends Record<Part, infer S extends z.ZodType> ? z.output<S> : undefined;
type Unparsed<R, Part extends string> = R extends Record<Part, infer S extends z.ZodType> ? z.input<S> : undefined;

/** A request to a route, as its handler gets it. */
export interface InputOf<R extends Route> {
  params: Parsed<R, 'params'>;
  query: Parsed<R, 'query'>;
  body: Parsed<R, 'body'>;
  items: (Parsed<R, 'item'> | BadItem)[];
}

/** A request to a route, as a caller writes it. */
export interface RequestOf<R extends Route> {
  params: Unparsed<R, 'params'>;
  query: Unparsed<R, 'query'>;
  body: R extends { item: z.ZodType } ? { items: Unparsed<R, 'item'>[] } : Unparsed<R, 'body'>;
}

export type ResponseOf<R extends Route> = Parsed<R, 'response'>;
