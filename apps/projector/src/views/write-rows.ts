import { LRUCache } from 'lru-cache';
import { textArray } from '#contracts/text-array';
import type { Sql } from '#platform';
import { createRowMaker, type Inputs, keyColumns, tableOf, type Tally, type View, type ViewRow } from '#read-model';

const rowMakers = new LRUCache<string, (inputs: Inputs) => ViewRow>({ max: 1000 });

export function makeRows({ definition }: View, entities: Iterable<Inputs>): ViewRow[] {
  const key = JSON.stringify(definition);
  let makeRow = rowMakers.get(key);
  if (!makeRow) rowMakers.set(key, (makeRow = createRowMaker(definition)));
  return [...entities].filter(({ entity }) => !entity.deleted).map(makeRow);
}

/** Fills a table that has no indexes yet. */
export async function insertRows(sql: Sql, view: View, rows: ViewRow[]): Promise<void> {
  await sql.query(insertInto(view), toColumns(view, rows));
}

/** Makes a view show these entities as they are now, and adds the difference to `tally`. Equal rows are not rewritten. */
export async function refreshRows(sql: Sql, view: View, entities: Inputs[], tally: Tally): Promise<void> {
  const table = tableOf(view);
  const rows = makeRows(view, entities);
  const columns = toColumns(view, rows);
  const gone = entities.filter(({ entity }) => entity.deleted).map(({ entity }) => entity.id);
  const updated = [
    'item',
    'search',
    'work',
    ...keyColumns(view.definition).flatMap(({ missing, value }) => [missing, value]),
  ];

  // All parts of one statement see the table as it was, so the last line gets the work that is being replaced.
  const replaced = await sql.prepared<{ work: string }>(
    `with deleted as (delete from ${table} where id = any($${columns.length + 1}) returning work),
     written as (
       ${insertInto(view)}
       on conflict (id) do update set ${updated.map((column) => `${column} = excluded.${column}`).join(', ')}
       where (${table}.item, ${table}.work) <> (excluded.item, excluded.work)
     )
     select work from deleted union all select work from ${table} where id = any($1)`,
    [...columns, gone],
  );
  for (const { work } of replaced) tally.add(work, -1);
  for (const { work } of rows) tally.add(work);
}

function insertInto(view: View): string {
  const keys = keyColumns(view.definition);
  const arrays = ['text', 'text', 'text', 'text', ...keys.map(({ sqlType }) => sqlType)].map(
    (type, index) => `$${index + 1}::${type}[]`,
  );
  const values = keys.map(
    ({ value, sqlType }) => `${value} is null, coalesce(${value}, ${sqlType === 'text' ? "''" : 0})`,
  );
  return `insert into ${tableOf(view)} select id, item, search, work, ${values.join(', ')}
          from unnest(${arrays.join(', ')}) as given (id, item, search, work, ${keys.map(({ value }) => value).join(', ')})`;
}

function toColumns(view: View, rows: ViewRow[]): unknown[] {
  const keys = keyColumns(view.definition).map(({ sqlType }, index) => {
    const values = rows.map((row) => row.keys[index] ?? null);
    return sqlType === 'text' ? textArray(values as (string | null)[]) : values;
  });
  return [
    ...(['id', 'item', 'search', 'work'] as const).map((name) => textArray(rows.map((row) => row[name]))),
    ...keys,
  ];
}
