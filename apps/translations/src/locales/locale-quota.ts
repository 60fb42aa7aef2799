import { Injectable } from '@nestjs/common';
import { LIMITS } from '#contracts';
import { Database } from '#platform';

/** Every locale costs a view of each type that uses it, so their number is limited. An admitted one stays so. */
@Injectable()
export class LocaleQuota {
  private admitted = new Set<string>();

  constructor(private readonly database: Database) {}

  /** The locales for which there is no room. It admits none. */
  async overflow(locales: string[]): Promise<string[]> {
    if (locales.every((locale) => this.admitted.has(locale))) return [];
    const rows = await this.database.query<{ locale: string }>('select locale from admitted_locales');
    this.admitted = new Set(rows.map(({ locale }) => locale));
    const fresh = [...new Set(locales)].filter((locale) => !this.admitted.has(locale));
    return fresh.slice(Math.max(0, LIMITS.locales - this.admitted.size));
  }

  /** Called once a write is accepted, so that refused ones use up nothing. Racing writes may pass the limit by a few. */
  async admit(locales: string[]): Promise<void> {
    const fresh = [...new Set(locales)].filter((locale) => !this.admitted.has(locale)).sort();
    if (fresh.length === 0) return;
    await this.database.query('insert into admitted_locales select unnest($1::text[]) on conflict do nothing', [fresh]);
    for (const locale of fresh) this.admitted.add(locale);
  }
}
