import type { Sql } from './sql.js';

export interface Stream<State> {
  stream: string;
  version: number;
  lane: number;
  /** Of its latest event. */
  position: number;
  state: State;
}

const COLUMNS = 'stream, version, lane, position, state';

export async function loadStreams<State>(sql: Sql, names: string[]): Promise<Map<string, Stream<State>>> {
  const rows = await (names.length === 1
    ? sql.prepared<Stream<State>>(`select ${COLUMNS} from streams where stream = $1`, names)
    : sql.prepared<Stream<State>>(`select ${COLUMNS} from streams where stream = any($1)`, [names]));
  return new Map(rows.map((row) => [row.stream, row]));
}

/** The streams whose names are `parent`, a slash, and one more segment. */
export function loadChildren<State>(sql: Sql, parent: string): Promise<Stream<State>[]> {
  // "0" is the character after "/".
  return sql.query(
    `select ${COLUMNS} from streams
     where stream > $1 || '/' and stream < $1 || '0' and strpos(substr(stream, length($1) + 2), '/') = 0
     order by stream`,
    [parent],
  );
}
