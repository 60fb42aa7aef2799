import {
  DEFINITIONS_LANE,
  groupBy,
  INITIAL_LOCALE_SETTINGS,
  kindOf,
  laneKey,
  type LocaleSettings,
  type TypeState,
} from '#contracts';
import type { Sql } from '#platform';
import type { View } from '#read-model';
import { type FeedEntry, readProgress } from '../clock.js';
import { type PlannedView, planViews, wantedViews } from './plan.js';

/** Skips through an index from each distinct pair to the next, so its cost does not grow with the rows. */
const distinctPairs = (table: string, locale: string, condition: string): string => `
  with recursive pairs as (
    (select ${locale} as locale, type from ${table} where ${condition} order by 1, 2 limit 1)
    union all
    select next.* from pairs, lateral (
      select ${locale}, type from ${table}
      where ${condition} and (${locale}, type) > (pairs.locale, pairs.type) order by 1, 2 limit 1) as next
  )
  select * from pairs`;

const USED_LOCALES = `(${distinctPairs('entities', 'source_locale', 'true')}) union (${distinctPairs('translations', 'locale', 'not deleted')})`;

/** Makes the catalog say which views are wanted now. Needs the catalog lock. Returns which answers have changed. */
export async function replan(transaction: Sql): Promise<FeedEntry[]> {
  const definitions = await transaction.query<{ stream: string; state: unknown }>(
    'select stream, state from definitions',
  );
  const types = definitions.filter(({ stream }) => kindOf(stream) === 'type').map(({ state }) => state as TypeState);
  const settings = definitions.find(({ stream }) => kindOf(stream) === 'locales')?.state as LocaleSettings | undefined;
  const wanted = wantedViews(types, settings ?? INITIAL_LOCALE_SETTINGS, await transaction.query(USED_LOCALES));
  const existing = await transaction.query<PlannedView>(
    `select id, status, definition, obsolete from views where status <> 'retired'`,
  );
  const { build, move, outdated, current } = planViews(wanted, existing);
  const ids = (views: View[]): number[] => views.map(({ id }) => id);

  for (const [status, moves] of groupBy(move, ({ to }) => to)) {
    await transaction.query('update views set status = $1 where id = any($2)', [
      status,
      ids(moves.map(({ view }) => view)),
    ]);
  }
  await transaction.query(
    `insert into views (type, locale, status, definition)
     select value ->> 'type', value ->> 'locale', 'building', value from json_array_elements($1)`,
    [JSON.stringify(build)],
  );

  // An outdated view goes on showing new entities and translations. Only a reader who must see a new definition waits.
  const progress = await readProgress(transaction);
  const lanes = [laneKey('entities', DEFINITIONS_LANE), laneKey('translations', DEFINITIONS_LANE)];
  const validThrough = JSON.stringify(Object.fromEntries(lanes.map((lane) => [lane, progress[lane] ?? 0])));
  await transaction.query('update views set valid_through = $1 where id = any($2) and valid_through is null', [
    validThrough,
    ids(outdated),
  ]);
  await transaction.query('update views set valid_through = null where id = any($1) and valid_through is not null', [
    ids(current),
  ]);
  return retireLeavers(transaction);
}

/** A view that is no longer wanted goes once the views that take over its readers are built. */
export function retireLeavers(transaction: Sql): Promise<FeedEntry[]> {
  return transaction.query(`
    with retired as (
      update views set status = 'retired'
      where status = 'leaving' and type not in (select type from views where status = 'building')
      returning type, locale
    )
    select type, array_agg(locale) as locales, null as ids from retired group by type`);
}
