import type { Change, ChangeOf, StreamKind } from '#contracts';
import { textArray } from '#contracts/text-array';
import type { Sql } from '#platform';
import { memoryKeysOf } from '#read-model';

/** Something that a row is made from has changed: the entity, or its translation into `locale`. */
export interface Touch {
  type: string;
  id: string;
  locale?: string;
}

const STORE_DEFINITIONS = `
  insert into definitions
  select stream, version, state::json from unnest($1::integer[], $2::text[], $3::text[]) as given (version, state, stream)
  on conflict (stream) do update set version = excluded.version, state = excluded.state
  where excluded.version > definitions.version`;

const STORE_ENTITIES = `
  insert into entities
  select type, id, version, locale, state
  from unnest($1::integer[], $2::text[], $3::text[], $4::text[], $5::text[]) as given (version, state, type, id, locale)
  on conflict (type, id) do update set version = excluded.version, source_locale = excluded.source_locale, state = excluded.state
  where excluded.version > entities.version
  returning type, id`;

const STORE_TRANSLATIONS = `
  insert into translations
  select type, id, split_part(locale, '-', 1), locale, version, deleted::boolean, memory_keys, state
  from unnest($1::integer[], $2::text[], $3::text[], $4::text[], $5::text[], $6::text[], $7::text[])
    as given (version, state, type, id, locale, deleted, memory_keys)
  on conflict (type, id, language, locale) do update
  set version = excluded.version, deleted = excluded.deleted, memory_keys = excluded.memory_keys, state = excluded.state
  where excluded.version > translations.version
  returning type, id, locale`;

/** Keeps the highest version of each stream, which makes repeats and reordering harmless. Returns what was news. */
export async function storeInputs(sql: Sql, changes: Change[]): Promise<Touch[]> {
  const latest = new Map<string, Change>();
  for (const change of changes) {
    if (change.version > (latest.get(change.stream)?.version ?? 0)) latest.set(change.stream, change);
  }
  const store = async <Kind extends StreamKind>(
    statement: string,
    kinds: Kind[],
    columnsOf: (change: ChangeOf<Kind>) => string[],
  ): Promise<Touch[]> => {
    const chosen = [...latest.values()].filter(({ kind }) => kinds.includes(kind as Kind)) as ChangeOf<Kind>[];
    const rows = chosen.map((change) => [JSON.stringify(change.state), ...columnsOf(change)]);
    const columns = rows[0]?.map((_, index) => textArray(rows.map((row) => row[index]!)));
    return columns ? sql.prepared(statement, [chosen.map(({ version }) => version), ...columns]) : [];
  };

  const [, ...touches] = await Promise.all([
    store(STORE_DEFINITIONS, ['type', 'locales'], ({ stream }) => [stream]),
    store(STORE_ENTITIES, ['entity'], ({ state }) => [state.type, state.id, state.sourceLocale]),
    store(STORE_TRANSLATIONS, ['translation'], ({ state }) => [
      state.type,
      state.id,
      state.locale,
      `${state.deleted}`,
      memoryKeysOf(state),
    ]),
  ]);
  return touches.flat();
}
