import { type Caller, may } from '#contracts';
import { negotiate } from '#locales';
import type { Catalog } from '../catalog/catalog.js';
import type { FeedEntry } from './feed.repository.js';

/** What a watcher asked for, and who it is. */
export interface Interest {
  caller: Caller;
  type?: string | undefined;
  locale?: string | undefined;
}

/** Those of an entry's views that a watcher wants to hear of, and may. */
export function localesOfInterest({ caller, ...asked }: Interest, entry: FeedEntry, catalog: Catalog): string[] {
  const { type, locales } = entry;
  if ((asked.type ?? type) !== type || !may(caller, 'read', { type })) return [];
  const serves = (view: string, reader: string): boolean => mayServe(catalog, type, view, reader);
  return [...new Set(locales)].filter((view) =>
    asked.locale
      ? serves(view, asked.locale)
      : // A caller who may read a locale may read what it falls back to.
        may(caller, 'read', { locale: view }) || caller.locales?.some((reader) => serves(view, reader)),
  );
}

/** Whether a reader gets this view, or did until it was retired: it is then one that they would prefer to their own. */
function mayServe(catalog: Catalog, type: string, view: string, reader: string): boolean {
  let current: string;
  try {
    current = catalog.choose(type, [reader], undefined).locale;
  } catch {
    // The type or its views are on their way. One notice too many does no harm.
    return true;
  }
  return view === current || negotiate([reader], [current, view], catalog.settings) === view;
}
