/** What the store needs of a PostgreSQL connection whose search path starts with the service's schema. */
export interface Sql {
  query<Row>(text: string, values?: unknown[]): Promise<Row[]>;
  /** The same, for a statement that is worth preparing once per connection. */
  prepared<Row>(text: string, values?: unknown[]): Promise<Row[]>;
}

export interface SqlPool extends Sql {
  transaction<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
}
