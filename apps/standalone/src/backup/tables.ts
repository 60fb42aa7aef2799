import { entitiesSchema } from '#entities';
import { keysSchema, type OwnedSchema } from '#platform';
import { translationsSchema } from '#translations';

export interface Table {
  schema: OwnedSchema;
  name: string;
  columns: string;
}

const IN_EACH_STORE = {
  events: 'stream, version, lane, position, name, schema_version, data, metadata, recorded_at',
  intake_offsets: 'topic, partition, last_offset, latest_timestamp',
  intake_marks: 'stream, topic, revision, received',
  intake_event_ids: 'digest, recorded_at',
  intake_held: `received, topic, partition, "offset", timestamp, key, value, headers, size, dead, since, waits_for,
    forced, code, reason, publish_after`,
};

function tablesOf(prefix: string, schema: OwnedSchema, tables: Record<string, string>): [string, Table][] {
  return Object.entries(tables).map(([name, columns]) => [prefix + name, { schema, name, columns }]);
}

/**
 * What a backup holds, by the name that it has in the file: all that cannot be derived from events, apart from import
 * jobs and idempotency records, which expire anyway. Changing this needs a new FORMAT.
 */
export const TABLES: ReadonlyMap<string, Table> = new Map([
  ...tablesOf('entities.', entitiesSchema, IN_EACH_STORE),
  ...tablesOf('translations.', translationsSchema, { ...IN_EACH_STORE, admitted_locales: 'locale' }),
  ...tablesOf('', keysSchema, { keys: 'sha256, name, role, types, locales, created_at, revoked_at' }),
]);
