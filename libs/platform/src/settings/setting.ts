import { z } from 'zod';

/** One setting. Its key `dataDir` makes it the flag `--data-dir` and the variable `PHRASEBOOK_DATA_DIR`. */
export interface Setting<S extends z.ZodType = z.ZodType> {
  schema: S;
  description: string;
  /** What the flag's value is called in the help. A switch has none. */
  value: string | undefined;
}

export type ValuesOf<Group extends Record<string, Setting>> = {
  readonly [Key in keyof Group]: z.output<Group[Key]['schema']>;
};

export function setting<S extends z.ZodType>(value: string, schema: S, description: string): Setting<S> {
  return { value, schema, description };
}

const Switch = z.stringbool('expected true or false').default(false);

export function toggle(description: string): Setting<typeof Switch> {
  return { value: undefined, schema: Switch, description };
}

export function wholeNumber(min: number, max: number): z.ZodCoercedNumber {
  const error = `expected a whole number from ${min} to ${max}`;
  return z.coerce.number(error).int(error).min(min, error).max(max, error);
}

export const Port = wholeNumber(0, 65_535);

export const CommaList = z.string().transform((list) =>
  list
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean),
);
