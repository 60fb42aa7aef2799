import { entitiesSchema } from '#entities';
import { keysSchema, type OwnedSchema, type SNAPSHOT, type Sql, urlOf } from '#platform';
import { translationsSchema } from '#translations';
import type { Storage } from '../storage/storage.js';

/** Gives the transaction of a schema, which sees that schema until the next call. */
export type Enter = (schema: OwnedSchema) => Promise<Sql>;

/** With separate databases and none named for them, there are no stored keys. */
export function keepsKeys({ settings }: Storage): boolean {
  return (settings.keysDatabaseUrl ?? settings.databaseUrl) !== undefined;
}

/**
 * Runs work on the event stores and the keys, in one transaction for each database that they are in.
 *
 * A translation is written after its entity. So where they are apart, the snapshot of translations is taken first and
 * its transaction commits last, and no translation is ever without its entity.
 */
export async function inTransactions<T>(
  storage: Storage,
  mode: typeof SNAPSHOT | '',
  work: (enter: Enter) => Promise<T>,
): Promise<T> {
  const schemas = [translationsSchema, entitiesSchema, ...(keepsKeys(storage) ? [keysSchema] : [])];
  for (const schema of schemas) await storage.open(schema);

  const transactions = new Map<string, Sql>();
  const enter: Enter = async (schema) => {
    const sql = transactions.get(urlOf(schema, storage.settings))!;
    await sql.query(`select set_config('search_path', $1, true)`, [schema.name]);
    return sql;
  };
  const nest = async ([schema, ...inner]: OwnedSchema[]): Promise<T> => {
    if (!schema) return work(enter);
    const url = urlOf(schema, storage.settings);
    if (transactions.has(url)) return nest(inner);
    return (await storage.open(schema)).transaction(async (sql) => {
      transactions.set(url, sql);
      // The first query is what takes the snapshot.
      await enter(schema);
      return nest(inner);
    }, mode);
  };
  return nest(schemas);
}
