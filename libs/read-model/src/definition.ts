import {
  type AttributeOptions,
  type FieldFormat,
  type LocaleSettings,
  type SortKey,
  toSortKey,
  type TypeState,
} from '#contracts';
import { canonicalCollation, ownChain } from '#locales';

/** Raise this when the same inputs should give other rows. Each view is then rebuilt beside the old one. */
const ROW_FORMAT = 1;

export interface ViewField {
  name: string;
  format: FieldFormat;
  search: boolean;
  fallback: boolean;
  servesStale: boolean;
}

export type ViewAttribute = AttributeOptions & { name: string };

/** Everything but the entities and translations that a view depends on. When it changes, the view is rebuilt. */
export interface ViewDefinition {
  rowFormat: number;
  type: string;
  locale: string;
  ownChain: string[];
  defaultLocale: string;
  collation: string;
  fields: ViewField[];
  attributes: ViewAttribute[];
  indexes: SortKey[][];
}

export function defineView(type: TypeState, locale: string, settings: LocaleSettings): ViewDefinition {
  const indexes = type.indexes ?? [Object.keys(type.fields).slice(0, 1)];
  return {
    rowFormat: ROW_FORMAT,
    type: type.type,
    locale,
    ownChain: ownChain(locale, settings),
    defaultLocale: settings.default,
    collation: canonicalCollation(settings.locales[locale]?.collation ?? locale) ?? 'und',
    fields: Object.entries(type.fields).map(
      ([name, { format = 'text', search = true, fallback = true, whenStale }]) => ({
        name,
        format,
        search,
        fallback,
        servesStale: whenStale !== 'fallback',
      }),
    ),
    attributes: Object.entries(type.attributes).map(([name, options]) => ({ name, ...options })),
    indexes: indexes.map((index) => totalOrder(index.map(toSortKey))),
  };
}

/** Whether two views give the same answers. They may still differ in their indexes, and so in speed. */
export function sameAnswers(a: ViewDefinition, b: ViewDefinition): boolean {
  return sameDefinition({ ...a, indexes: [] }, { ...b, indexes: [] });
}

export function sameDefinition(a: ViewDefinition, b: ViewDefinition): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** Ends an order with the id. It runs the way of the first key, so that reversing every key reverses the list exactly. */
export function totalOrder(keys: readonly SortKey[]): SortKey[] {
  const id = keys.findIndex(({ name }) => name === 'id');
  return id >= 0 ? keys.slice(0, id + 1) : [...keys, { name: 'id', descending: keys[0]?.descending ?? false }];
}
