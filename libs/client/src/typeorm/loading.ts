import type { ObjectLiteral, QueryRunner } from 'typeorm';
import { groupBy, own } from '#contracts/records';
import { likelyTag } from '#locales';
import type { ViewItem } from '../api-types.js';
import type { Binding, Field, Key } from './binding.js';
import { type Origins, textOf } from './origins.js';
import type { Outbox, QueuedTranslation } from './outbox.js';
import { perRunner } from './per-runner.js';

/** Never fails: what it cannot get is left out. */
export type LookUp = (binding: Binding, ids: string[], locale: string) => Promise<Map<string, ViewItem>>;

interface Loaded {
  binding: Binding;
  entity: ObjectLiteral;
  key: Key;
  id: string;
  locale: string;
}

/** Puts the current locale's text into entities as they are loaded. */
export class Loading {
  private readonly gather = perRunner<Loaded>((runner, loaded) => this.localize(runner, loaded));

  constructor(
    private readonly origins: Origins,
    private readonly outbox: Outbox,
    private readonly lookUp: LookUp,
  ) {}

  afterLoad(binding: Binding, entity: ObjectLiteral, runner: QueryRunner): Promise<void> | undefined {
    let hasText = false;
    for (const field of binding.fields) {
      const source = textOf(entity, field);
      if (source === undefined) continue;
      hasText = true;
      if (!this.origins.get(entity, field))
        this.origins.set(entity, field, { text: source, locale: undefined, source });
    }
    const locale = this.origins.foreignLocale;
    const key = hasText && locale ? binding.keyOf(entity) : undefined;
    return key && locale ? this.gather(runner, { binding, entity, key, id: binding.idOf(key), locale }) : undefined;
  }

  private async localize({ manager }: QueryRunner, all: Loaded[]): Promise<void> {
    // The outbox is read first. A translation that has left it by then is one that Phrasebook already has.
    const queued = await this.outbox.translationsOf(
      manager,
      all.map(({ binding, key }) => ({ type: binding.type, key })),
    );
    const views = groupBy(all, ({ binding, locale }) => `${binding.type}/${locale}`);
    const localized = [...views.values()].map(async (loaded) => {
      const { binding, locale } = loaded[0]!;
      const items = await this.lookUp(
        binding,
        loaded.map(({ id }) => id),
        locale,
      );
      const relevant = queued.filter((one) => one.type === binding.type && likelyTag(one.locale) === likelyTag(locale));
      const queuedById = groupBy(relevant, ({ key }) => binding.idOf(key));
      for (const { entity, id } of loaded) {
        for (const field of binding.fields) {
          const origin = this.origins.get(entity, field);
          if (!origin) continue;
          const text = this.shown(field, origin.source, items.get(id), queuedById.get(id));
          if (text !== origin.text) field.column.setEntityValue(entity, text);
          this.origins.set(entity, field, { text, locale, source: origin.source });
        }
      }
    });
    await Promise.all(localized);
  }

  private shown(
    { name, options }: Field,
    source: string | null,
    item: ViewItem | undefined,
    queued: QueuedTranslation[] = [],
  ): string | null {
    const fallback = options.fallback === false ? null : source;
    const saved = queued.map(({ fields }) => own(fields, name)).findLast(Boolean);
    if (saved) return saved.value || fallback;
    const shown = own(item?.fields, name);
    if (!shown) return fallback;
    // For source text the column is the truth, and Phrasebook's copy may be behind it.
    return shown.locale === this.origins.sourceLocale ? source : shown.value;
  }
}
