import type { Positions } from '#contracts';
import type { Sql, Transaction } from '#platform';
import type { Tally } from '#read-model';

export interface FeedEntry {
  type: string;
  locales: string[];
  /** `null` if any row may have changed. */
  ids: string[] | null;
}

export interface Tick {
  progress?: Positions;
  feed?: FeedEntry[];
  /** What the transaction added to each view, by its id. */
  coverage?: ReadonlyMap<number, Tally>;
  catalogChanged?: boolean;
}

// Coverage waits for the clock's row, so two replicas cannot deadlock over the counters.
const ADVANCE = `
  with ticked as (
    update clock set
      tick = tick + 1,
      catalog = case when $4 then gen_random_uuid() else catalog end,
      progress = progress || (
        select coalesce(jsonb_object_agg(key, greatest(value::bigint, (progress ->> key)::bigint)), '{}') from jsonb_each_text($1))
    returning tick
  ),
  fed as (
    insert into feed (tick, type, locales, ids)
    select tick, entry.* from ticked, json_to_recordset($2) as entry (type text, locales text[], ids text[])
  )
  insert into coverage
  select delta.* from ticked, json_to_recordset($3) as delta (view_id integer, state text, fields bigint, words bigint)
  on conflict (view_id, state) do update set fields = coverage.fields + excluded.fields, words = coverage.words + excluded.words`;

/** The last statement of every transaction that readers can see. */
export function advanceClock(
  transaction: Transaction,
  { progress = {}, feed = [], coverage, catalogChanged = false }: Tick,
): void {
  const deltas = [...(coverage ?? [])].flatMap(([view_id, { counts }]) =>
    [...counts]
      .filter(([, { fields, words }]) => fields || words)
      .map(([state, count]) => ({ view_id, state, ...count })),
  );
  transaction.send(ADVANCE, [...[progress, feed, deltas].map((value) => JSON.stringify(value)), catalogChanged]);
}

export async function readProgress(sql: Sql): Promise<Positions> {
  const [clock] = await sql.query<{ progress: Positions }>('select progress from clock');
  return clock?.progress ?? {};
}
