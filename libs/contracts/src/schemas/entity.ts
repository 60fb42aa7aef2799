import { z } from 'zod';
import { ExpectedVersion } from './batch.js';
import { FieldInput, FieldValue, Id, IssueSchema, named, Referrer, Tag, Text } from './common.js';
import type { AttributeOptions } from './type.js';

export const AttributeValue = z.union([Text, z.number(), z.boolean()]);
export type AttributeValue = z.output<typeof AttributeValue>;

const IsoDate = z.union([z.iso.date(), z.iso.datetime({ offset: true })]);

const ATTRIBUTE_TYPES: Record<AttributeOptions['type'], { expected: string; accepts(value: unknown): boolean }> = {
  string: { expected: 'a string', accepts: (value) => typeof value === 'string' },
  number: { expected: 'a number', accepts: Number.isFinite },
  boolean: { expected: 'true or false', accepts: (value) => typeof value === 'boolean' },
  date: {
    expected: 'a date such as 2024-05-31 or 2024-05-31T12:00:00Z',
    accepts: (value) => IsoDate.safeParse(value).success,
  },
  reference: { expected: 'an id, as a string', accepts: (value) => Id.safeParse(value).success },
};

/** Why a value cannot be an attribute of this type, if it cannot. */
export function attributeMismatch(type: AttributeOptions['type'], value: unknown): string | undefined {
  return ATTRIBUTE_TYPES[type].accepts(value) ? undefined : `expected ${ATTRIBUTE_TYPES[type].expected}`;
}

export const EntityInput = z
  .strictObject({
    sourceLocale: Tag.optional(),
    fields: named(FieldInput).default({}),
    attributes: named(
      z.union([...AttributeValue.options, z.null()], 'expected a string, a finite number, a boolean or null'),
    ).default({}),
  })
  .meta({ id: 'EntityInput', examples: [{ sourceLocale: 'en', fields: { name: 'Book' }, attributes: { price: 12 } }] });
export type EntityInput = z.output<typeof EntityInput>;

export const EntityItem = z
  .strictObject({ id: Id, expectedVersion: ExpectedVersion, ...EntityInput.shape })
  .meta({ id: 'EntityItem' });
export type EntityItem = z.output<typeof EntityItem>;

export const EntityResource = z
  .object({
    type: z.string(),
    id: z.string(),
    version: z.int(),
    deleted: z.literal(true).optional(),
    sourceLocale: z.string(),
    fields: z.record(z.string(), FieldValue),
    attributes: z.record(z.string(), AttributeValue),
    digests: z.record(z.string(), z.string()).meta({ description: 'The `sourceDigest` of each field.' }),
    warnings: z.array(IssueSchema).optional(),
  })
  .meta({ id: 'Entity' });
export type EntityResource = z.output<typeof EntityResource>;

export const ReferrerPage = z.object({ items: z.array(Referrer), nextCursor: z.string().nullable() });
export type ReferrerPage = z.output<typeof ReferrerPage>;
