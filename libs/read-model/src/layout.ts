// The tables of the views. Their names and those of their columns come from numbers, never from users' text.
import { type SortKey, WORK_STATES } from '#contracts';
import type { ViewDefinition } from './definition.js';
import { hasWork } from './work.js';

export const READ_SCHEMA = { name: 'phrasebook_read', urlSetting: 'readDatabaseUrl' } as const;

/**
 * `live` is served. `building` is being filled, and will replace the live view of its locale. `leaving` is no longer
 * wanted, but is served until the type's other views are built. `retired` only waits to be dropped.
 */
export type ViewStatus = 'building' | 'live' | 'leaving' | 'retired';

export interface View {
  id: number;
  status: ViewStatus;
  definition: ViewDefinition;
}

/**
 * How a field or attribute is sorted and filtered. `null` is held as a flag beside a column that is never null,
 * because a row comparison, which is what lets a cursor start in the middle of an index, cannot pass over a null.
 */
export interface KeyColumn {
  name: string;
  of: 'field' | 'string' | 'reference' | 'number' | 'boolean' | 'date';
  sqlType: 'text' | 'float8';
  missing: string;
  value: string;
}

export function tableOf({ id }: Pick<View, 'id'>): string {
  return `view_${id}`;
}

export function keyColumns({ fields, attributes }: ViewDefinition): KeyColumn[] {
  return [...fields.map(({ name }) => ({ name, type: 'field' as const })), ...attributes].map(
    ({ name, type }, index) => ({
      name,
      of: type,
      sqlType: type === 'field' || type === 'string' || type === 'reference' ? 'text' : 'float8',
      missing: `missing_${index}`,
      value: `key_${index}`,
    }),
  );
}

/** The columns behind a sort key, most significant first. */
export function columnsOf(key: SortKey, columns: KeyColumn[]): string[] {
  const column = columns.find(({ name }) => name === key.name);
  return column ? [column.missing, column.value] : ['id'];
}

export function orderBy(order: SortKey[], columns: KeyColumn[]): string {
  return order
    .flatMap((key) => columnsOf(key, columns).map((column) => (key.descending ? `${column} desc` : column)))
    .join(', ');
}

export function createTable(view: View): string[] {
  const table = tableOf(view);
  const keys = keyColumns(view.definition).map(({ of, sqlType, missing, value }) => {
    const collation = sqlType === 'text' ? `collate ${of === 'reference' ? '"C"' : table}` : '';
    return `${missing} boolean not null, ${value} ${sqlType} ${collation} not null`;
  });
  return [
    // Nondeterministic, so that texts which the language holds equal are ordered by id and not by their bytes.
    // A canonical collation has only letters, digits and hyphens.
    `create collation ${table} (provider = icu, locale = '${view.definition.collation}', deterministic = false)`,
    `create table ${table} (
       id text collate "C" not null, item text not null, search text collate "C" not null, work text collate "C" not null,
       ${keys.join(', ')})`,
    // No plan depends on them, and ANALYZE would sort a sample of whole items each time.
    `alter table ${table} alter item set statistics 0`,
  ];
}

/** Run after the table is filled, which is several times faster than filling an indexed one. */
export function createIndexes(view: View, trigramSchema: string): string[] {
  const table = tableOf(view);
  const columns = keyColumns(view.definition);
  const orders = new Set(
    view.definition.indexes.filter((index) => index.length > 1).map((index) => orderBy(index, columns)),
  );
  return [
    `alter table ${table} add primary key (id)`,
    ...[...orders].map((order) => `create index on ${table} (${order})`),
    ...WORK_STATES.map((state) => `create index on ${table} (id) where ${hasWork(state)}`),
    `create index on ${table} using gin (search ${trigramSchema}.gin_trgm_ops)`,
  ];
}

export function dropTable(view: Pick<View, 'id'>): string[] {
  return [`drop table if exists ${tableOf(view)}`, `drop collation if exists ${tableOf(view)}`];
}
