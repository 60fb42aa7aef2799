import { type Change, LANE_KEYS, laneKey, sourceOf } from '#contracts';
import type { Database, Sql } from '#platform';
import { advanceClock, readProgress } from '../clock.js';
import { storeInputs } from '../inputs/store-inputs.js';
import { lockCatalog } from '../locks.js';
import { replan } from '../views/replan.js';

const CHUNK = 500;

/** Hands over the latest change of each stream of one event store, as it is when called. */
export type StreamReader = (consume: (changes: AsyncIterable<Change>) => Promise<void>) => Promise<void>;

/**
 * Replaces the projector's inputs with what the event stores hold, and plans every view anew. Projection pauses while
 * this runs, so the stores are read at a point that nothing projected is ahead of. The old views serve until swapped.
 * Returns the number of streams.
 */
export function reloadInputs(database: Database, stores: StreamReader[]): Promise<number> {
  return database.transaction(async (sql) => {
    await lockCatalog(sql);
    await sql.query('delete from definitions; delete from entities; delete from translations');
    const progress: Record<string, number> = {};
    let count = 0;

    for (const read of stores) {
      await read(async (changes) => {
        const chunk: Change[] = [];
        for await (const change of changes) {
          const lane = laneKey(sourceOf(change.kind), change.lane);
          progress[lane] = Math.max(progress[lane] ?? 0, change.position);
          count++;
          if (chunk.push(change) === CHUNK) await storeInputs(sql, chunk.splice(0));
        }
        await storeInputs(sql, chunk);
      });
    }

    // The old views lack whatever was still on its way to them, and those messages will now look like repeats.
    const shown = await readProgress(sql);
    const validThrough = Object.fromEntries(
      LANE_KEYS.map((lane) => [lane, Math.min(shown[lane] ?? 0, progress[lane] ?? 0)]),
    );
    await sql.query(`update views set status = 'retired' where status = 'building'`);
    await sql.query(`update views set obsolete = true, valid_through = $1::jsonb || coalesce(valid_through, '{}')`, [
      JSON.stringify(validThrough),
    ]);
    const feed = await replan(sql);
    // Stores that were restored from a backup can be behind the old progress.
    await sql.query(`update clock set progress = '{}'`);
    advanceClock(sql, { feed, progress, catalogChanged: true });
    return count;
  });
}

/** Whether nothing has been projected into this read database. */
export async function isBlank(sql: Sql): Promise<boolean> {
  return Object.keys(await readProgress(sql)).length === 0;
}
