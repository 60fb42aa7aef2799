import { entitiesSchema } from '#entities';
import { keysSchema, type OwnedSchema } from '#platform';
import { translationsSchema } from '#translations';

export interface Table {
  schema: OwnedSchema;
  name: string;
  columns: string;
}

const EVENT_COLUMNS = 'stream, version, lane, position, name, schema_version, data, metadata, recorded_at';

/**
 * What a backup holds, by the name that it has in the file: all that cannot be derived from events, apart from import
 * jobs and idempotency records, which expire anyway. Changing this needs a new FORMAT.
 */
export const TABLES: ReadonlyMap<string, Table> = new Map([
  ['entities.events', { schema: entitiesSchema, name: 'events', columns: EVENT_COLUMNS }],
  ['translations.events', { schema: translationsSchema, name: 'events', columns: EVENT_COLUMNS }],
  ['translations.admitted_locales', { schema: translationsSchema, name: 'admitted_locales', columns: 'locale' }],
  ['keys', { schema: keysSchema, name: 'keys', columns: 'sha256, name, role, types, locales, created_at, revoked_at' }],
]);
