import type { DataSource, EntityManager } from 'typeorm';
import type { Binding } from './binding.js';
import { literal, qualified } from './columns.js';

/** These live in applications' databases. A new layout needs a new name, and must still drain the old table. */
export function namesIn({ options }: DataSource): { outbox: string; note: string } {
  const { schema } = options as { schema?: string };
  return { outbox: qualified(schema, 'phrasebook_outbox'), note: qualified(schema, 'phrasebook_note_v1') };
}

const createOutbox = (outbox: string): string => `
  create table ${outbox} (
    id bigint generated always as identity primary key,
    type text not null,
    key text[] not null,
    action text not null,
    locale text,
    fields jsonb,
    error text,
    created_at timestamptz not null default now()
  );
  create index on ${outbox} (type, id) where error is null;
  create index on ${outbox} (type, key) where error is null`;

// The arguments are the type, the key columns and the watched columns. Rows are read as JSON, so that a migration can
// rename or drop a column without breaking the trigger. The search path is fixed to find the outbox from any session.
const createNote = (outbox: string, note: string): string => `
  create function ${note}() returns trigger language plpgsql set search_path from current as $body$
  declare
    keys text[] := array(select jsonb_array_elements_text(tg_argv[1]::jsonb));
    old_row jsonb := to_jsonb(old);
    new_row jsonb := to_jsonb(new);
    old_key text[] := array(select old_row ->> name from unnest(keys) name);
    new_key text[] := array(select new_row ->> name from unnest(keys) name);
  begin
    if tg_op = 'TRUNCATE' then
      execute format($sql$
        insert into %s (type, key, action)
        select $1, array(select to_jsonb(gone.*) ->> name from unnest($2) name), 'delete' from %s gone
      $sql$, ${literal(outbox)}, tg_relid::regclass) using tg_argv[0], keys;
      return null;
    end if;
    if tg_op <> 'INSERT' and old_key <> new_key then
      insert into ${outbox} (type, key, action) values (tg_argv[0], old_key, 'delete');
    end if;
    if tg_op <> 'DELETE' and (old_key <> new_key or exists (
      select from jsonb_array_elements_text(tg_argv[2]::jsonb) name where old_row -> name is distinct from new_row -> name
    )) then
      insert into ${outbox} (type, key, action) values (tg_argv[0], new_key, 'write');
    end if;
    return null;
  end $body$`;

/**
 * Creates the outbox, and the triggers that fill it. TypeORM's own events would not do: they do not say which rows an
 * `update` or a `delete` by criteria hit, and know nothing of cascades in the database or of plain SQL.
 *
 * What is there already is left alone, so an ordinary start needs no right to change the schema, and locks no table.
 */
export async function install(dataSource: DataSource, bindings: Iterable<Binding>): Promise<void> {
  const { outbox, note } = namesIn(dataSource);
  await dataSource.transaction('READ COMMITTED', async (manager) => {
    await manager.query('select pg_advisory_xact_lock(hashtext($1))', [outbox]);
    const [found] = await manager.query<{ outbox: unknown; note: unknown }[]>(
      'select to_regclass($1) as outbox, to_regproc($2) as note',
      [outbox, note],
    );
    if (!found?.outbox) await manager.query(createOutbox(outbox));
    if (!found?.note) await manager.query(createNote(outbox, note));
    for (const binding of bindings) await installTriggers(manager, note, binding);
  });
}

async function installTriggers(
  manager: EntityManager,
  note: string,
  { table, type, keys, fields, attributes }: Binding,
): Promise<void> {
  const watched = [...fields, ...attributes].map(({ column }) => column);
  const args = [
    type,
    ...[keys, watched].map((columns) => JSON.stringify(columns.map(({ databaseName }) => databaseName))),
  ];
  const installed = await manager.query<{ tgargs: Buffer }[]>(
    `select tgargs from pg_trigger where tgrelid = $1::regclass and tgname in ('phrasebook_rows', 'phrasebook_truncate')`,
    [table],
  );
  if (installed.length === 2 && installed.every(({ tgargs }) => tgargs.toString() === `${args.join('\0')}\0`)) return;

  const call = `execute function ${note}(${args.map(literal).join(', ')})`;
  await manager.query(`
    create or replace trigger phrasebook_rows after insert or update or delete on ${table} for each row ${call};
    create or replace trigger phrasebook_truncate before truncate on ${table} for each statement ${call}`);
}
