import {
  groupBy,
  INITIAL_LOCALE_SETTINGS,
  kindOf,
  type LocaleSettings,
  type Positions,
  type SortKey,
  typeNotFound,
  type TypeState,
} from '#contracts';
import { negotiate } from '#locales';
import { createKeyMaker, createSearchForm, keyColumns, tableOf, toPatterns, type View } from '#read-model';

export interface CatalogRows {
  definitions: { stream: string; state: unknown }[];
  views: (View & { valid_through: Positions | null })[];
}

const MAX_CHOICES = 10_000;

/** A view, with what queries on it need. */
export class ServedView {
  readonly table;
  readonly locale;
  readonly columns;
  readonly keysOf;
  /** The `readAt` of the last Moment that found it changed. What was read under an earlier one is out of date. */
  changedAt = 0;
  private searchForm: ((text: string) => string) | undefined;

  constructor(
    readonly id: number,
    readonly definition: View['definition'],
  ) {
    this.table = tableOf(this);
    this.locale = definition.locale;
    this.columns = keyColumns(definition);
    this.keysOf = createKeyMaker(definition);
  }

  /** Whether an index has the rows in this total order, or in its reverse. */
  hasIndex(order: SortKey[]): boolean {
    const runsLike = (index: SortKey[]): boolean =>
      order.every(
        ({ name, descending }, place) =>
          index[place]?.name === name &&
          (index[place].descending === descending) === (index[0]?.descending === order[0]?.descending),
      );
    return order.length === 1 || this.definition.indexes.some(runsLike);
  }

  /** The LIKE patterns that the `search` column must match. */
  patternsOf(query: string): string[] {
    return toPatterns((this.searchForm ??= createSearchForm(this.locale))(query));
  }
}

interface Entry {
  view: ServedView;
  status: View['status'];
  validThrough: Positions;
}

/** Thrown where the right view is still being built. `ReadState.read` waits, and tries again. */
export class NotBuiltYet extends Error {}

/** The types, the locale settings and the views, as they were at one moment. */
export class Catalog {
  readonly settings: LocaleSettings;
  readonly types: ReadonlyMap<string, TypeState>;
  private readonly entries: Map<string, Entry[]>;
  private readonly choices = new Map<string, string | undefined>();

  constructor({ definitions, views }: CatalogRows) {
    const states = (kind: string): unknown[] =>
      definitions.filter(({ stream }) => kindOf(stream) === kind).map(({ state }) => state);
    this.settings = (states('locales') as LocaleSettings[])[0] ?? INITIAL_LOCALE_SETTINGS;
    this.types = new Map((states('type') as TypeState[]).map((state) => [state.type, state]));
    const entries = views.map(({ id, definition, status, valid_through }) => {
      return { view: new ServedView(id, definition), status, validThrough: valid_through ?? {} };
    });
    this.entries = groupBy(entries, ({ view }) => view.definition.type);
  }

  type(name: string): TypeState {
    const type = this.types.get(name);
    if (!type) throw typeNotFound(name);
    return type;
  }

  /** The locales in which a type has a view, or is about to. */
  locales(type: string): string[] {
    const wanted = this.entriesOf(type).filter(({ status }) => status !== 'leaving');
    return [...new Set(wanted.map(({ view }) => view.locale))];
  }

  /**
   * The view for a reader who wants these locales. Without a token that is the best one that can be served now.
   * With one it is the view that the reader will get from now on, since only that is sure to show the write.
   */
  choose(type: string, wanted: readonly string[], token: Positions | undefined): ServedView {
    if (token) return this.exactly(type, this.negotiate(type, wanted, 'leaving'), token);
    const locale = this.negotiate(type, wanted, 'building');
    // While the view of a new default locale is built, that of the old one stands in.
    const entry = this.entriesOf(type).find(
      ({ view, status }) => status !== 'building' && view.locale === (locale ?? view.definition.defaultLocale),
    );
    if (!entry) throw new NotBuiltYet();
    return entry.view;
  }

  /** The view of one of `locales(type)`. */
  exactly(type: string, locale: string | undefined, token: Positions = {}): ServedView {
    const entry = this.entriesOf(type).find(({ view, status }) => status === 'live' && view.locale === locale);
    if (!entry || Object.entries(entry.validThrough).some(([lane, last]) => (token[lane] ?? 0) > last))
      throw new NotBuiltYet();
    return entry.view;
  }

  /** Notes that these views, or else all of them, were seen at `readAt` to have changed. */
  markChanged(readAt: number, changed?: { type: string; locale: string }[]): void {
    const entries = changed?.flatMap(
      ({ type, locale }) => this.entries.get(type)?.filter(({ view }) => view.locale === locale) ?? [],
    );
    for (const { view } of entries ?? [...this.entries.values()].flat()) view.changedAt = readAt;
  }

  private negotiate(type: string, wanted: readonly string[], except: View['status']): string | undefined {
    const key = `${except} ${type} ${wanted.join()}`;
    if (!this.choices.has(key)) {
      if (this.choices.size >= MAX_CHOICES) this.choices.clear();
      const available = this.entriesOf(type).flatMap(({ view, status }) => (status === except ? [] : [view.locale]));
      this.choices.set(key, negotiate(wanted, available, this.settings));
    }
    return this.choices.get(key);
  }

  private entriesOf(type: string): Entry[] {
    return this.entries.get(this.type(type).type) ?? [];
  }
}
