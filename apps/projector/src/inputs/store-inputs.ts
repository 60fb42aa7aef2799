import type { Change, ChangeOf, StreamKind } from '#contracts';
import type { Sql } from '#platform';

/** Something that a row is made from has changed: the entity, or its translation into `locale`. */
export interface Touch {
  type: string;
  id: string;
  locale?: string;
}

const STORE_DEFINITIONS = `
  insert into definitions select * from json_to_recordset($1) as given (stream text, version integer, state json)
  on conflict (stream) do update set version = excluded.version, state = excluded.state
  where excluded.version > definitions.version`;

const STORE_ENTITIES = `
  insert into entities
  select type, id, version, locale, state::text
  from json_to_recordset($1) as given (type text, id text, version integer, locale text, state json)
  on conflict (type, id) do update set version = excluded.version, source_locale = excluded.source_locale, state = excluded.state
  where excluded.version > entities.version
  returning type, id`;

const STORE_TRANSLATIONS = `
  insert into translations
  select type, id, locale, version, deleted, state::text
  from json_to_recordset($1) as given (type text, id text, locale text, version integer, deleted boolean, state json)
  on conflict (type, id, locale) do update set version = excluded.version, deleted = excluded.deleted, state = excluded.state
  where excluded.version > translations.version
  returning type, id, locale`;

/** Keeps the highest version of each stream, which makes repeats and reordering harmless. Returns what was news. */
export async function storeInputs(sql: Sql, changes: Change[]): Promise<Touch[]> {
  const latest = new Map<string, Change>();
  for (const change of changes) {
    if (change.version > (latest.get(change.stream)?.version ?? 0)) latest.set(change.stream, change);
  }
  const ofKind = <Kind extends StreamKind>(kind: Kind): ChangeOf<Kind>[] =>
    [...latest.values()].filter((change) => change.kind === kind) as ChangeOf<Kind>[];
  const store = async (statement: string, rows: object[]): Promise<Touch[]> =>
    rows.length > 0 ? sql.prepared(statement, [JSON.stringify(rows)]) : [];

  await store(
    STORE_DEFINITIONS,
    [...ofKind('type'), ...ofKind('locales')].map(({ stream, version, state }) => ({ stream, version, state })),
  );
  const entities = ofKind('entity').map(({ version, state }) => {
    return { type: state.type, id: state.id, version, locale: state.sourceLocale, state };
  });
  const translations = ofKind('translation').map(({ version, state }) => {
    return { type: state.type, id: state.id, locale: state.locale, version, deleted: state.deleted, state };
  });
  return [...(await store(STORE_ENTITIES, entities)), ...(await store(STORE_TRANSLATIONS, translations))];
}
