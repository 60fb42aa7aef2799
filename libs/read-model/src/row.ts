import {
  attributeMismatch,
  belongsTo,
  type EntityState,
  type FieldFormat,
  own,
  type ShownText,
  type TranslationState,
  type ViewItem,
} from '#contracts';
import { digestOf } from '#contracts/digest';
import { likelyTag, matchChain, memoize } from '#locales';
import type { ViewDefinition, ViewField } from './definition.js';
import { createSearchForm } from './search.js';
import { createKeyMaker, type KeyValue } from './sort-keys.js';
import { visibleText } from './visible-text.js';
import { countWords, workEntry, workStateOf } from './work.js';

/** An entity with its translations: all that its rows are made from. */
export class Inputs {
  readonly translations = new Map<string, TranslationState>();
  /** The source locale, and then those of the translations, separated by spaces. */
  locales: string;
  private readonly digests = new Map<string, string>();
  private readonly wordCounts = new Map<string, number>();

  constructor(
    readonly entity: EntityState,
    readonly version: number,
  ) {
    this.locales = entity.sourceLocale;
  }

  add(translation: TranslationState): void {
    if (!belongsTo(translation, this.entity)) return;
    this.translations.set(translation.locale, translation);
    this.locales += ` ${translation.locale}`;
  }

  digest(field: string): string {
    let digest = this.digests.get(field);
    if (!digest) this.digests.set(field, (digest = digestOf(own(this.entity.fields, field))));
    return digest;
  }

  /** In the source text. */
  words(field: string, format: FieldFormat): number {
    const key = `${field} ${format}`;
    let words = this.wordCounts.get(key);
    if (words === undefined)
      this.wordCounts.set(key, (words = countWords(visibleText(own(this.entity.fields, field) ?? '', format))));
    return words;
  }
}

export interface ViewRow {
  id: string;
  /** The ViewItem as JSON, ready to send. */
  item: string;
  search: string;
  work: string;
  keys: KeyValue[];
}

/** Whether a translation into `locale` can affect a view's row for an entity with this source locale. */
export function canShow({ ownChain, defaultLocale }: ViewDefinition, sourceLocale: string, locale: string): boolean {
  const likely = likelyTag(locale);
  const matches = (step: string): boolean => likelyTag(step) === likely;
  return ownChain.some(matches) || matches(defaultLocale) || matches(sourceLocale);
}

/** Makes the pure function from an entity that is not deleted to its row in one view. */
export function createRowMaker(definition: ViewDefinition): (inputs: Inputs) => ViewRow {
  const { locale, ownChain, defaultLocale, fields, attributes } = definition;
  const searchForm = createSearchForm(locale);
  const keysOf = createKeyMaker(definition);
  // Entities are many, but the sets of locales that they have text in are few.
  const chainsOver = memoize((locales) => {
    const available = locales.split(' ');
    return {
      own: matchChain(ownChain, available),
      whole: matchChain([...ownChain, defaultLocale, available[0]!], available),
    };
  });

  return (inputs) => {
    const { entity, version, translations } = inputs;
    const chains = chainsOver(inputs.locales);
    const item: ViewItem = { id: entity.id, version, attributes: {}, fields: {} };
    const searched: string[] = [];

    for (const { name, type } of attributes) {
      // A value from before its attribute changed type stays stored, but is not shown.
      const value = own(entity.attributes, name);
      if (value !== undefined && !attributeMismatch(type, value)) item.attributes[name] = value;
    }
    for (const field of fields) {
      const shown = firstText(field, field.fallback ? chains.whole : chains.own, inputs);
      item.fields[field.name] = shown;
      if (shown && field.search) searched.push(visibleText(shown.value, field.format));
    }
    const work = fields.map(({ name, format }) => {
      const state = workStateOf(entity, locale, translations.get(locale), name, () => inputs.digest(name));
      return state ? workEntry(state, inputs.words(name, format)) : '';
    });
    return {
      id: entity.id,
      item: JSON.stringify(item),
      search: searchForm(searched.join('\n')),
      work: work.join(),
      keys: keysOf(item),
    };
  };
}

function firstText({ name, servesStale }: ViewField, chain: string[], inputs: Inputs): ShownText | null {
  for (const locale of chain) {
    const source = locale === inputs.entity.sourceLocale ? own(inputs.entity.fields, name) : undefined;
    if (source !== undefined) return { value: source, locale, stale: false };
    const text = own(inputs.translations.get(locale)?.fields, name);
    if (!text) continue;
    const stale = text.sourceDigest !== inputs.digest(name);
    if (servesStale || !stale) return { value: text.value, locale, stale };
  }
  return null;
}
