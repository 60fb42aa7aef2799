// Advisory locks, always taken in this order: the catalog, then lanes in ascending order, and last the clock's row.
import type { Sql, Transaction } from '#platform';

const CATALOG = `'views'::regclass::oid::integer, 0`;

/** Keeps the set of views as it is, and keeps other replicas away from the entities in these lanes. */
export function lockForProjecting(transaction: Transaction, lanes: number[]): void {
  transaction.send(
    `with catalog as materialized (select pg_advisory_xact_lock_shared(${CATALOG}))
     select count(pg_advisory_xact_lock('entities'::regclass::oid::integer, lane)) from catalog, unnest($1::integer[]) as lane`,
    [[...new Set(lanes)].sort((a, b) => a - b)],
  );
}

/** Waits for the batches in hand, and holds back the next ones. Readers take no lock, and are not held. */
export async function lockCatalog(transaction: Sql): Promise<void> {
  await transaction.query(`select pg_advisory_xact_lock(${CATALOG})`);
}

/** The right to build or drop a view, until the session ends. So a dead builder's work is taken up by another. */
export async function claimView(session: Sql, id: number): Promise<boolean> {
  const [row] = await session.query<{ claimed: boolean }>(
    `select pg_try_advisory_lock('views'::regclass::oid::integer, $1) as claimed`,
    [id],
  );
  return row?.claimed === true;
}
