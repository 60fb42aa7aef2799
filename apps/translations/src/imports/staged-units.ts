import { groupBy, streams } from '#contracts';
import type { Sql } from '#platform';
import type { Place } from './job.js';
import type { StagedUnit } from './unit.js';

/** A chunk must have room for all the units of one translation: 100 fields, and 512 KiB as escaped JSON. */
export const CHUNK_UNITS = 1000;
export const CHUNK_BYTES = 4 * 1024 * 1024;

/** The units of one translation, in the order of the file. */
export type Group = [StagedUnit, ...StagedUnit[]];

const NEXT_CHUNK = `
  select unit, bytes from (
    select *, sum(octet_length(unit)) over (order by stream, number) as bytes
    from (
      select stream, number, unit from import_units where job = $1 and (stream, number) > ($2, $3)
      order by stream, number limit ${CHUNK_UNITS}
    ) as first
  ) as sized
  where bytes - octet_length(unit) < ${CHUNK_BYTES}
  order by stream, number`;

export function placeOf({ type, id, locale, number }: StagedUnit): Place {
  return { stream: streams.translation(type, id, locale).name, number };
}

export async function stageUnits(sql: Sql, job: string, units: StagedUnit[]): Promise<void> {
  await sql.prepared('insert into import_units select $1, * from unnest($2::text[], $3::integer[], $4::text[])', [
    job,
    units.map((unit) => placeOf(unit).stream),
    units.map(({ number }) => number),
    units.map((unit) => JSON.stringify(unit)),
  ]);
}

/** The next translations of one type. None is cut short, unless it fills a whole chunk by itself. */
export async function nextChunk(sql: Sql, job: string, after: Place): Promise<Group[]> {
  const rows = await sql.prepared<{ unit: string; bytes: number }>(NEXT_CHUNK, [job, after.stream, after.number]);
  const units = rows.map(({ unit }) => JSON.parse(unit) as StagedUnit);
  const groups = [...groupBy(units, (unit) => placeOf(unit).stream).values()] as Group[];
  const isFull = rows.length === CHUNK_UNITS || (rows.at(-1)?.bytes ?? 0) >= CHUNK_BYTES;
  if (isFull && groups.length > 1) groups.pop();
  return groups.filter(([{ type }]) => type === units[0]?.type);
}
