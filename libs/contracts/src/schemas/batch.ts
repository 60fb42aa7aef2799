import { z } from 'zod';
import { LIMITS } from '../limits.js';
import { Problem } from '../problem.js';
import { parse, tryParse } from '../validate.js';
import { IssueSchema, listOf, ProblemSchema, Version } from './common.js';

export const ExpectedVersion = z
  .union([Version, z.literal('any')], 'expected a version number or "any"')
  .default(0)
  .meta({ description: '0 means that it must be new, and `"any"` overwrites on purpose.' });

export function batchOf<I extends z.ZodType>(item: I): z.ZodType<{ items: z.output<I>[] }, { items: z.input<I>[] }> {
  return z.strictObject({ items: listOf(item, LIMITS.batchItems) });
}

export const BatchResult = z
  .object({
    id: z.string().nullable(),
    locale: z.string().optional(),
    status: z.int(),
    version: z.int().optional(),
    changed: z.boolean().optional().meta({ description: 'False if the write left everything as it was.' }),
    warnings: z.array(IssueSchema).optional(),
    error: ProblemSchema.optional(),
  })
  .meta({ id: 'BatchResult' });
export type BatchResult = z.output<typeof BatchResult>;

export const BatchAnswer = z.object({ results: z.array(BatchResult) }).meta({ id: 'BatchAnswer' });
export type BatchAnswer = z.output<typeof BatchAnswer>;

/** An item that did not parse. It keeps its place, so that it does not stop the others. */
export class BadItem {
  constructor(
    readonly id: string | null,
    readonly problem: Problem,
  ) {}
}

const Envelope = batchOf(z.unknown());

export function parseBatch<I extends z.ZodType>(item: I, body: unknown): (z.output<I> | BadItem)[] {
  return parse(Envelope, body).items.map((input) => {
    const parsed = tryParse(item, input);
    if (!(parsed instanceof Problem)) return parsed;
    const id = (input as { id?: unknown } | null)?.id;
    return new BadItem(typeof id === 'string' ? id : null, parsed);
  });
}
