import { type Caller, may, type Positions, tokenize } from '#contracts';
import { likelyTag } from '#locales';
import { createSearchForm, visibleText } from '#read-model';
import type { Catalog, ServedView } from '../catalog/catalog.js';

const PROBE_LENGTH = 200;

/** The part of the memory that one request may use. */
export interface MemoryScope {
  types: string[];
  from: string[];
  to: string[];
}

/** A source view, and the text to look for in the form of its `search` column. */
export interface Probe {
  view: ServedView;
  searched: string;
}

/** Tags that name the same language, as `de` and `de-DE` do, share a memory. `de-AT` has its own. */
export function scopeOf(catalog: Catalog, caller: Caller, from: string, to: string): MemoryScope {
  const visible = [...catalog.types.keys()].filter((type) => may(caller, 'translate', { type }));
  const used = visible.flatMap((type) => catalog.locales(type));
  const sameAs = (tag: string): string[] =>
    [...new Set([tag, ...used])].filter((other) => likelyTag(other) === likelyTag(tag));
  const targets = sameAs(to).filter((locale) => may(caller, 'translate', { locale }));
  const types = visible.filter((type) => catalog.locales(type).some((locale) => targets.includes(locale)));
  return { types, from: sameAs(from), to: targets };
}

export function probesOf(catalog: Catalog, scope: MemoryScope, text: string, token: Positions | undefined): Probe[] {
  // The caller does not say which format the text has, and the views hold no markup.
  const format = tokenize(text, 'icu').some(({ kind }) => kind === 'syntax') ? 'icu' : 'html';
  const start = visibleText(text, format).trim().slice(0, PROBE_LENGTH).toWellFormed();
  return scope.from.flatMap((locale) => {
    const searched = createSearchForm(locale)(start);
    // An index cannot narrow down a search for less than this.
    if (searched.length < 3 || !/[\p{L}\p{N}]/u.test(searched)) return [];
    const types = scope.types.filter((type) => catalog.locales(type).includes(locale));
    return types.map((type) => ({ view: catalog.exactly(type, locale, token), searched }));
  });
}
