import type { EntityManager } from 'typeorm';
import type { EntityItem } from '../api-types.js';
import type { Attribute, Binding, Key } from './binding.js';
import { identifier, sqlTypeOf } from './columns.js';

/** The key of the row `t`, in the form that the trigger gives it. */
export function keySql({ keys }: Binding): string {
  return `array[${keys.map(({ databaseName }) => `to_jsonb(t.${identifier(databaseName)}) #>> '{}'`).join(', ')}]`;
}

/** The rows that still exist, by id. They are read with plain SQL, so that no listener of the application runs. */
export async function readRows(
  manager: EntityManager,
  binding: Binding,
  keys: Key[],
): Promise<Map<string, EntityItem>> {
  const { table, fields, attributes } = binding;
  const selected = [...fields, ...attributes].map(({ column }, place) => {
    const value = `t.${identifier(column.databaseName)}`;
    return `${sqlTypeOf(column) === 'date' ? `to_jsonb(${value})` : value} as "${place}"`;
  });
  const names = binding.keys.map(({ databaseName }) => databaseName);
  const rows = await manager.query<({ key: Key } & Record<number, unknown>)[]>(
    `select ${keySql(binding)} as key, ${selected.join(', ')}
     from jsonb_populate_recordset(null::${table}, $1) wanted join ${table} t using (${names.map(identifier).join(', ')})`,
    [JSON.stringify(keys.map((key) => Object.fromEntries(names.map((name, place) => [name, key[place]]))))],
  );
  const { driver } = manager.dataSource;
  const items = rows.map((row) => ({
    id: binding.idOf(row.key),
    fields: Object.fromEntries(
      fields.map(({ name, column }, place) => [name, driver.prepareHydratedValue(row[place], column) as string | null]),
    ),
    attributes: Object.fromEntries(
      attributes.map(({ name, kind }, place) => [name, toAttribute(kind, row[fields.length + place])]),
    ),
  }));
  return new Map(items.map((item) => [item.id, item]));
}

function toAttribute(kind: Attribute['kind'], value: unknown): string | number | boolean | null {
  if (kind === 'isSet') return value !== null;
  if (value === null) return null;
  if (kind === 'number') return Number(value);
  if (kind === 'boolean') return Boolean(value);
  return value instanceof Date ? value.toISOString() : String(value);
}
