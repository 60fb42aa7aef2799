import type { z } from 'zod';
import { invalid, type Issue, Problem, quote } from './problem.js';

/** The parsed value, or a Problem with the path of each bad part. */
export function tryParse<S extends z.ZodType>(
  schema: S,
  input: unknown,
  path: PropertyKey[] = [],
): z.output<S> | Problem {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const issues = result.error.issues.flatMap((issue) => describe(issue, path));
  const tooLarge = result.error.issues.some((issue) => issue.code === 'custom' && issue.params?.['tooLarge']);
  return invalid(issues, tooLarge ? 'too_large' : 'invalid');
}

export function parse<S extends z.ZodType>(schema: S, input: unknown): z.output<S> {
  const result = tryParse(schema, input);
  if (result instanceof Problem) throw result;
  return result;
}

function describe(issue: z.core.$ZodIssue, parent: PropertyKey[]): Issue[] {
  const path = [...parent, ...issue.path];
  const at = (...more: string[]): string => [...path, ...more].map(String).join('.');
  switch (issue.code) {
    case 'unrecognized_keys':
      return issue.keys.map((key) => ({ path: at(key), message: `${quote(key)} is not a known property` }));
    case 'invalid_key':
      return issue.issues.flatMap((inner) => describe(inner, path));
    case 'invalid_union': {
      // If the value has the outline of exactly one alternative, that one's complaint is the useful one.
      const [likely, ...others] = issue.errors.filter((issues) => !issues.some(isMismatch));
      if (likely && others.length === 0) return likely.flatMap((inner) => describe(inner, path));
      return [{ path: at(), message: issue.message }];
    }
    default:
      return [{ path: at(), message: issue.message.replace(/^Invalid input: /, '') }];
  }
}

function isMismatch({ code, path }: z.core.$ZodIssue): boolean {
  return path.length === 0 && (code === 'invalid_type' || code === 'invalid_value' || code === 'unrecognized_keys');
}
