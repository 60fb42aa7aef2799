/** What the store needs of a PostgreSQL connection whose search path starts with the service's schema. */
export interface Sql {
  query<Row>(text: string, values?: unknown[]): Promise<Row[]>;
  /** The same, for a statement that goes by key whatever its values. Each connection plans it only once. */
  prepared<Row>(text: string, values?: unknown[]): Promise<Row[]>;
}

export interface Transaction extends Sql {
  /** Sends a prepared statement along with the next one, or with the commit. If it fails, the transaction does. */
  send(text: string, values?: unknown[]): void;
}

export interface SqlPool extends Sql {
  transaction<T>(work: (transaction: Transaction) => Promise<T>): Promise<T>;
  /** A transaction that saves a round trip, for work that only locks and reads until it has its first answer. */
  pipeline<T>(work: (transaction: Transaction) => Promise<T>): Promise<T>;
}
