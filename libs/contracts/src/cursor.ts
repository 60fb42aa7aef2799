import type { z } from 'zod';
import { Problem } from './problem.js';

/** A position in a list as an opaque, URL-safe string. For servers only. */
export function encodeCursor(position: readonly unknown[]): string {
  return Buffer.from(JSON.stringify(position)).toString('base64url');
}

export function decodeCursor<S extends z.ZodType>(cursor: string, schema: S): z.output<S> {
  try {
    return schema.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    throw invalidCursor();
  }
}

export function invalidCursor(): Problem {
  return new Problem(
    'invalid_cursor',
    'The cursor is not one of this list. Send `nextCursor` unchanged, with the same sort.',
  );
}
