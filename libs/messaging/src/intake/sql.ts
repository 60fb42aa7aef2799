/** What intake needs of a PostgreSQL connection whose search path starts with the service's schema. */
export interface Sql {
  query<Row>(text: string, values?: unknown[]): Promise<Row[]>;
  prepared<Row>(text: string, values?: unknown[]): Promise<Row[]>;
}
