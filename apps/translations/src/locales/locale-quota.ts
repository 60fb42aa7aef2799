import { Injectable } from '@nestjs/common';
import { INITIAL_LOCALE_SETTINGS, LIMITS, type LocaleSettings, streams } from '#contracts';
import { EventStore } from '#event-store';
import { Database } from '#platform';
import { localesOf } from './locales.js';

/** Each locale costs views, so their number is limited. One counts while it is listed, and for good once it has text. */
@Injectable()
export class LocaleQuota {
  private admitted = new Set<string>();

  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
  ) {}

  /** The locales for which there is no room, beside those that are `listed` (by default, in the stored settings). */
  async overflow(locales: string[], listed?: string[]): Promise<string[]> {
    if (locales.every((locale) => this.admitted.has(locale))) return [];
    const rows = await this.database.query<{ locale: string }>('select locale from admitted_locales');
    this.admitted = new Set(rows.map(({ locale }) => locale));
    listed ??= localesOf((await this.store.load<LocaleSettings>(streams.locales()))?.state ?? INITIAL_LOCALE_SETTINGS);
    const counted = new Set([...this.admitted, ...listed]);
    return [...new Set(locales)]
      .filter((locale) => !counted.has(locale))
      .slice(Math.max(0, LIMITS.locales - counted.size));
  }

  /** Notes that these locales have text. Writes that race for the last places may pass the limit. */
  async admit(locales: string[]): Promise<void> {
    const fresh = [...new Set(locales)].filter((locale) => !this.admitted.has(locale)).sort();
    if (fresh.length === 0) return;
    await this.database.query('insert into admitted_locales select unnest($1::text[]) on conflict do nothing', [fresh]);
    for (const locale of fresh) this.admitted.add(locale);
  }
}
