import { Injectable } from '@nestjs/common';
import { belongsTo, type EntityState, type TranslationState, type ViewItem } from '#contracts';
import { Database } from '#platform';
import type { CountedState } from '#read-model';
import { NotBuiltYet } from '../catalog/catalog.js';
import type { EntityWork } from './work-items.js';
import { workQuery, type WorkScan } from './work-query.js';

interface WorkRow {
  item: string;
  entity: string | null;
  translation: string | null;
  version: number | null;
}

export interface Count {
  state: CountedState;
  fields: number;
  words: number;
}

const COUNTS = `
  select id, array(select row_to_json(coverage) from coverage where view_id = views.id) as counts
  from views where id = any($1)`;

const SOURCE_LOCALES = `
  select locale from unnest($2::text[]) as locale,
  lateral (select from entities where source_locale = locale and type = $1 limit 1) as used`;

@Injectable()
export class WorkRepository {
  constructor(private readonly database: Database) {}

  async entities(scan: WorkScan, from: string, limit: number): Promise<EntityWork[]> {
    const { text, values } = workQuery(scan, from, limit);
    return (await this.database.query<WorkRow>(text, values)).map((row) => {
      // A rebuild from a restored store can leave an old view with rows that the inputs no longer have.
      if (row.entity === null) throw new NotBuiltYet();
      const entity = JSON.parse(row.entity) as EntityState;
      const stored = JSON.parse(row.translation ?? 'null') as TranslationState | null;
      const translation = stored && belongsTo(stored, entity) ? stored : undefined;
      return { entity, translation, version: translation ? row.version! : 0, shown: JSON.parse(row.item) as ViewItem };
    });
  }

  /** Those of `locales` in which the type has source text. */
  async sourceLocales(type: string, locales: string[]): Promise<string[]> {
    const rows = await this.database.query<{ locale: string }>(SOURCE_LOCALES, [type, locales]);
    return rows.map(({ locale }) => locale);
  }

  async counts(viewIds: number[]): Promise<Map<number, Count[]>> {
    const rows = await this.database.prepared<{ id: number; counts: Count[] }>(COUNTS, [viewIds]);
    // A view that was replaced a moment ago has taken its counts with it.
    if (rows.length < new Set(viewIds).size) throw new NotBuiltYet();
    return new Map(rows.map(({ id, counts }) => [id, counts]));
  }
}
