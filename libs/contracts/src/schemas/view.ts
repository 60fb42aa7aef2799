import { z } from 'zod';
import { LIMITS } from '../limits.js';
import { Cursor, Id, listOf, Name, PageLimit, QueryFlag, SearchText, Tag, Text } from './common.js';
import { AttributeValue } from './entity.js';
import { toSortKey } from './type.js';

export const ShownText = z
  .object({ value: z.string(), locale: z.string(), stale: z.boolean() })
  .meta({ id: 'ShownText' });
export type ShownText = z.output<typeof ShownText>;

const item = {
  id: z.string(),
  version: z.int().meta({ description: "The entity's version." }),
  attributes: z.record(z.string(), AttributeValue),
  fields: z.record(z.string(), ShownText.nullable()),
};

export const ViewItem = z
  .object({
    ...item,
    expanded: z
      .record(z.string(), z.object(item).nullable())
      .optional()
      .meta({ description: 'The entities that `expand` asked for, by attribute; `null` where there is none.' }),
  })
  .meta({ id: 'ViewItem' });
export type ViewItem = z.output<typeof ViewItem>;

/** Names, as a list or separated by commas. */
const NameList = z.union([Text, z.array(Text)]).transform((input) =>
  [input]
    .flat()
    .flatMap((names) => names.split(',').map((name) => name.trim()))
    .filter(Boolean),
);

export const FILTER_OPERATORS = ['eq', 'in', 'gt', 'gte', 'lt', 'lte', 'prefix'] as const;
export type FilterOperator = (typeof FILTER_OPERATORS)[number];

export const Filter = z.object({
  name: Name,
  operator: z.enum(FILTER_OPERATORS),
  /** One value, except for `in`. They are read as the attribute's type. */
  values: z.array(Text).min(1).max(LIMITS.lookupIds),
});
export type Filter = z.output<typeof Filter>;

export const ItemQuery = z.object({
  locale: Tag.optional(),
  fields: NameList.optional().meta({ description: 'Return only these fields.' }),
  expand: NameList.optional().meta({ description: 'Reference attributes whose entities to include.' }),
});
export type ItemQuery = z.output<typeof ItemQuery>;

export const ListQuery = z.object({
  ...ItemQuery.shape,
  sort: NameList.transform((names) => names.map(toSortKey))
    .optional()
    .meta({ description: 'Fields, attributes or `id`, separated by commas. `-` before a name reverses it.' }),
  limit: PageLimit,
  cursor: Cursor,
  q: SearchText,
  total: QueryFlag.meta({ description: 'Also count every match.' }),
});
export type ListQuery = z.output<typeof ListQuery> & { filters: Filter[] };

export const ViewPage = z
  .object({
    locale: z.string(),
    items: z.array(ViewItem),
    nextCursor: z.string().nullable(),
    total: z.int().optional(),
  })
  .meta({ id: 'ViewPage' });
export type ViewPage = z.output<typeof ViewPage>;

export const LookupInput = z.strictObject({ ids: listOf(Id, LIMITS.lookupIds), ...ItemQuery.shape });
export type LookupInput = z.output<typeof LookupInput>;

export const LookupAnswer = z
  .object({ locale: z.string(), items: z.array(ViewItem), missing: z.array(z.string()) })
  .meta({ id: 'LookupAnswer' });
export type LookupAnswer = z.output<typeof LookupAnswer>;
