import { z } from 'zod';
import { LIMITS } from '../limits.js';
import { Name, named, Text } from './common.js';

export const FieldFormat = z.enum(['text', 'html', 'icu']);
export type FieldFormat = z.output<typeof FieldFormat>;

export const FieldOptions = z
  .strictObject({
    format: FieldFormat.optional().meta({ default: 'text' }),
    maxLength: z.int().positive().optional(),
    context: Text.max(2000).optional().meta({ description: 'A note for translators.' }),
    search: z.boolean().optional().meta({ default: true }),
    fallback: z
      .boolean()
      .optional()
      .meta({ default: true, description: 'False ends the chain before the default locale.' }),
    whenStale: z.enum(['serve', 'fallback']).optional().meta({ default: 'serve' }),
  })
  .meta({ id: 'FieldOptions' });
export type FieldOptions = z.output<typeof FieldOptions>;

export const AttributeOptions = z
  .discriminatedUnion('type', [
    z.strictObject({ type: z.enum(['string', 'number', 'boolean', 'date']) }),
    z.strictObject({ type: z.literal('reference'), to: Name }),
  ])
  .meta({ id: 'AttributeOptions' });
export type AttributeOptions = z.output<typeof AttributeOptions>;

export const TypeDefinition = z
  .strictObject({
    fields: named(FieldOptions),
    attributes: named(AttributeOptions).default({}),
    indexes: z
      .array(
        z
          .array(z.string().max(LIMITS.nameLength + 1))
          .min(1)
          .max(LIMITS.sortKeys),
      )
      .max(LIMITS.indexes)
      .optional()
      .meta({ description: 'Sort orders to index. `-` before a name reverses it. The default is the first field.' }),
  })
  .meta({ id: 'TypeDefinition', examples: [{ fields: { name: {} }, attributes: { price: { type: 'number' } } }] });
export type TypeDefinition = z.output<typeof TypeDefinition>;

export const TypeResource = z
  .object({ type: z.string(), version: z.int(), ...TypeDefinition.shape })
  .meta({ id: 'Type' });
export type TypeResource = z.output<typeof TypeResource>;

export const TypeList = z.object({ items: z.array(TypeResource) });

/** One step of a sort order or an index. */
export interface SortKey {
  name: string;
  descending: boolean;
}

export function toSortKey(text: string): SortKey {
  return { name: text.replace(/^[-+]/, ''), descending: text.startsWith('-') };
}
