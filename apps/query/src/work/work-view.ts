import type { Positions } from '#contracts';
import type { Catalog, ServedView } from '../catalog/catalog.js';

/** Where the work of one type and locale is read from. */
export interface WorkView {
  locale: string;
  view: ServedView;
  /** The locale has no view, so nothing is written in it and all is missing. `view` is the one that its readers get. */
  isStandIn: boolean;
}

export function workViewOf(catalog: Catalog, type: string, locale: string, token: Positions | undefined): WorkView {
  const isStandIn = !catalog.locales(type).includes(locale);
  const view = isStandIn ? catalog.choose(type, [locale], token) : catalog.exactly(type, locale, token);
  return { locale, view, isStandIn };
}
