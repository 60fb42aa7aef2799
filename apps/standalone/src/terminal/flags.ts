import { InvalidArgumentError, Option } from 'commander';
import type { z } from 'zod';

/** Parses a flag's value as the API would parse it. */
export function parsedBy<S extends z.ZodType>(schema: S): (value: string) => z.output<S> {
  return (value) => {
    const result = schema.safeParse(value);
    if (result.success) return result.data;
    throw new InvalidArgumentError(`(${result.error.issues[0]?.message})`);
  };
}

/** The same, for a flag that takes a list: repeated, or separated by commas. */
export function listParsedBy<S extends z.ZodType>(
  schema: S,
): (value: string, earlier?: z.output<S>[]) => z.output<S>[] {
  return (value, earlier = []) => [...new Set([...earlier, ...value.split(',').map(parsedBy(schema))])];
}

export function encodingOption(): Option {
  return new Option('--encoding <name>', 'for a file that is not Unicode and does not say, such as windows-1252');
}
