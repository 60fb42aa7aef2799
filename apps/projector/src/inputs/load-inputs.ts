import type { EntityState, TranslationState } from '#contracts';
import type { Sql } from '#platform';
import { Inputs, type ViewDefinition } from '#read-model';

interface EntityRow {
  version: number;
  state: string;
}

/** Some entities by id, deleted ones too, as yet without their translations. */
export async function loadEntities(sql: Sql, type: string, ids: string[]): Promise<Map<string, Inputs>> {
  return toInputs(
    await sql.prepared('select version, state from entities where type = $1 and id = any($2)', [type, ids]),
  );
}

/** The next entities in the order of their ids, and the size of what was read. */
export async function scanEntities(
  sql: Sql,
  type: string,
  after: string,
  limit: number,
): Promise<{ entities: Map<string, Inputs>; size: number }> {
  const rows = await sql.query<EntityRow>(
    'select version, state from entities where type = $1 and id > $2 order by id limit $3',
    [type, after, limit],
  );
  return { entities: toInputs(rows), size: sizeOf(rows) };
}

/** Adds the translations that these views could show, and returns the size of what was read. */
export async function addTranslations(
  sql: Sql,
  type: string,
  entities: Map<string, Inputs>,
  views: ViewDefinition[],
): Promise<number> {
  const tags = new Set(views.flatMap(({ ownChain, defaultLocale }) => [...ownChain, defaultLocale]));
  for (const { entity } of entities.values()) tags.add(entity.sourceLocale);
  // Tags that match a step of a chain share its language, apart from Norwegian's two names.
  const languages = [...tags].flatMap((tag) => (/^n[ob]\b/.test(tag) ? ['no', 'nb'] : tag.split('-', 1)));
  const rows = await sql.prepared<{ state: string }>(
    `select state from translations where type = $1 and id = any($2) and language = any($3)`,
    [type, [...entities.keys()], [...new Set(languages)]],
  );
  for (const { state } of rows) {
    const translation = JSON.parse(state) as TranslationState;
    entities.get(translation.id)?.add(translation);
  }
  return sizeOf(rows);
}

function toInputs(rows: EntityRow[]): Map<string, Inputs> {
  const all = rows.map(({ version, state }) => new Inputs(JSON.parse(state) as EntityState, version));
  return new Map(all.map((inputs) => [inputs.entity.id, inputs]));
}

function sizeOf(rows: { state: string }[]): number {
  return rows.reduce((size, { state }) => size + state.length, 0);
}
