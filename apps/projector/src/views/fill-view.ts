import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Sql } from '#platform';
import type { Inputs, Tally, View } from '#read-model';
import { addTranslations, scanEntities } from '../inputs/load-inputs.js';
import { insertRows, makeRows } from './write-rows.js';

const FIRST_CHUNK = 50;
const MAX_CHUNK = 1000;
const CHUNK_SIZE = 4_000_000;

interface Range {
  after: string;
  limit: number;
}

/**
 * Fills the table of a new view. The database reads the next chunk and writes the last one while the rows of this one
 * are being made. Returns false if the view stopped being wanted.
 */
export async function fillView(session: Sql, reader: Sql, view: View, tally: Tally): Promise<boolean> {
  let reading = inBackground(readChunk(reader, view, { after: '', limit: FIRST_CHUNK }));
  let writing = Promise.resolve(true);
  for (;;) {
    const { entities, next } = await reading;
    if (next) reading = inBackground(readChunk(reader, view, next));
    // The request for it leaves at the end of this turn.
    await nextTurn();
    const rows = makeRows(view, entities);
    for (const { work } of rows) tally.add(work);

    if (!(await writing)) return false;
    writing = inBackground(Promise.all([isWanted(session, view), insertRows(session, view, rows)]).then(([is]) => is));
    if (!next) return writing;
  }
}

async function readChunk(
  reader: Sql,
  { definition }: View,
  { after, limit }: Range,
): Promise<{ entities: Inputs[]; next: Range | undefined }> {
  const { entities, size } = await scanEntities(reader, definition.type, after, limit);
  const total = size + (await addTranslations(reader, definition.type, entities, [definition]));
  const next = {
    after: [...entities.keys()].at(-1)!,
    limit: Math.max(1, Math.min(MAX_CHUNK, limit * 4, Math.floor((limit * CHUNK_SIZE) / total))),
  };
  return { entities: [...entities.values()], next: entities.size < limit ? undefined : next };
}

/** Its failure surfaces when it is awaited, and not before. */
function inBackground<T>(work: Promise<T>): Promise<T> {
  work.catch(() => {});
  return work;
}

export async function isWanted(sql: Sql, { id }: View): Promise<boolean> {
  return (await sql.query(`select from views where id = $1 and status = 'building'`, [id])).length > 0;
}
