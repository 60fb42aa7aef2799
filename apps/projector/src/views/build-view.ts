import type { Connection, Sql } from '#platform';
import { createIndexes, createTable, dropTable, tableOf, Tally, type View } from '#read-model';
import { advanceClock } from '../clock.js';
import { addTranslations, loadEntities } from '../inputs/load-inputs.js';
import { lockCatalog } from '../locks.js';
import { fillView, isWanted } from './fill-view.js';
import { retireLeavers } from './replan.js';
import { refreshRows } from './write-rows.js';

const MAX_CHUNK = 1000;

/**
 * Builds a view beside the one that it replaces, catches up with what changed meanwhile, and swaps them. A build that
 * is cut short starts again from nothing. Returns false if the view stopped being wanted.
 */
export async function buildView(session: Connection, reader: Sql, view: View): Promise<boolean> {
  const tally = new Tally();
  // Whatever is in the backlog now is also in the inputs that are read next.
  await session.query('delete from backlog where view_id = $1', [view.id]);
  await session.query([...dropTable(view), ...createTable(view)].join(';'));
  if (!(await fillView(session, reader, view, tally))) return false;
  await session.query([...createIndexes(view, await trigramSchema(session)), `analyze ${tableOf(view)}`].join(';'));
  while ((await catchUp(session, view, tally)) === MAX_CHUNK);

  return session.transaction(async (sql) => {
    await lockCatalog(sql);
    if (!(await isWanted(sql, view))) return false;
    while ((await catchUp(sql, view, tally)) > 0);

    const { type, locale } = view.definition;
    await sql.query(`update views set status = 'retired' where type = $1 and locale = $2 and status = 'live'`, [
      type,
      locale,
    ]);
    await sql.query(`update views set status = 'live' where id = $1`, [view.id]);
    const left = await retireLeavers(sql);
    const locales = [locale, ...left.filter((entry) => entry.type === type).flatMap((entry) => entry.locales)];
    const feed = [{ type, locales, ids: null }, ...left.filter((entry) => entry.type !== type)];
    advanceClock(sql, { feed, coverage: new Map([[view.id, tally]]), catalogChanged: true });
    return true;
  });
}

/** Takes some entities from the backlog, and returns how many. One that changes again meanwhile is noted again. */
async function catchUp(sql: Sql, view: View, tally: Tally): Promise<number> {
  const { type } = view.definition;
  const noted = await sql.query<{ id: string }>(
    `delete from backlog where ctid = any(array(select ctid from backlog where view_id = $1 limit ${MAX_CHUNK})) returning id`,
    [view.id],
  );
  if (noted.length === 0) return 0;
  const entities = await loadEntities(
    sql,
    type,
    noted.map(({ id }) => id),
  );
  await addTranslations(sql, type, entities, [view.definition]);
  await refreshRows(sql, view, [...entities.values()], tally);
  return noted.length;
}

/** The extension may have been installed before Phrasebook was, in any schema. */
async function trigramSchema(sql: Sql): Promise<string> {
  const [extension] = await sql.query<{ schema: string }>(
    `select extnamespace::regnamespace::text as schema from pg_extension where extname = 'pg_trgm'`,
  );
  if (!extension) throw new Error('The extension pg_trgm is not installed in the read database.');
  return extension.schema;
}
