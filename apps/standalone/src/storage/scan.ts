import type { Sql } from '#platform';

const ROWS = 100;
let cursors = 0;

/** The rows of a query of any size, in bounded memory. It needs a transaction. */
export async function* scan<Row>(transaction: Sql, query: string, values?: unknown[]): AsyncGenerator<Row> {
  const cursor = `scan_${cursors++}`;
  await transaction.query(`declare ${cursor} no scroll cursor for ${query}`, values);
  for (;;) {
    const rows = await transaction.query<Row>(`fetch ${ROWS} from ${cursor}`);
    yield* rows;
    if (rows.length < ROWS) break;
  }
  await transaction.query(`close ${cursor}`);
}
