import pg from 'pg';
import type { Logger } from '../operations/index.js';
import { CONNECTION_LIFETIME_S, StatementNames } from './statement-names.js';

export interface Sql {
  query<Row>(text: string, values?: unknown[]): Promise<Row[]>;
  /** The same, for a statement that is worth preparing once per connection. */
  prepared<Row>(text: string, values?: unknown[]): Promise<Row[]>;
}

export interface Connection extends Sql {
  /** For COPY. */
  readonly client: pg.PoolClient;
  transaction<T>(work: (sql: Connection) => Promise<T>, mode?: TransactionMode): Promise<T>;
}

export const SNAPSHOT = 'isolation level repeatable read read only';
type TransactionMode = typeof SNAPSHOT | '';

export interface DatabaseOptions {
  url: string;
  schema: string;
  log: Logger;
  poolSize?: number;
  /** PostgreSQL settings for each connection. */
  session?: Record<string, string | number>;
}

const SESSION = {
  statement_timeout: '30s',
  // Frees the locks of a process that is frozen or cut off.
  idle_in_transaction_session_timeout: '15s',
  jit: 'off',
  random_page_cost: 1.1,
};

/** For commands and builds, which take as long as the data needs. */
export const NO_TIMEOUTS = { statement_timeout: 0, idle_in_transaction_session_timeout: 0 };

/** For statements that always go by key. A plan made while a table was small must not keep scanning it as it grows. */
export const BY_KEY = { enable_seqscan: 'off' };

const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);

/** A pool of connections that see one service's schema. */
export class Database implements Sql {
  private readonly pool: pg.Pool;
  private readonly names = new StatementNames();

  constructor({ url, schema, log, poolSize = 10, session }: DatabaseOptions) {
    const settings = JSON.stringify({ ...SESSION, search_path: schema, application_name: schema, ...session });
    this.pool = new pg.Pool({
      connectionString: url,
      types,
      max: poolSize,
      keepAlive: true,
      connectionTimeoutMillis: 10_000,
      idleTimeoutMillis: 60_000,
      maxLifetimeSeconds: CONNECTION_LIFETIME_S,
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- pg awaits it, though its types do not say so
      onConnect: async (client) => {
        // A lost connection also fails the next statement, which is where it is handled.
        client.on('error', () => {});
        await client.query('select set_config(key, value, false) from json_each_text($1)', [settings]);
      },
    });
    this.pool.on('error', (err) => {
      if (!this.pool.ending) log.warn({ err, schema }, 'An idle database connection was lost');
    });
  }

  /** How many callers are waiting for a connection. */
  get waiting(): number {
    return this.pool.waitingCount;
  }

  query<Row>(text: string, values?: unknown[]): Promise<Row[]> {
    return this.borrow((connection) => connection.query(text, values));
  }

  prepared<Row>(text: string, values?: unknown[]): Promise<Row[]> {
    return this.borrow((connection) => connection.prepared(text, values));
  }

  transaction<T>(work: (sql: Connection) => Promise<T>, mode?: TransactionMode): Promise<T> {
    return this.borrow((connection) => connection.transaction(work, mode));
  }

  /** Lends a connection for the work alone, and then closes it, which ends its session locks and settings. */
  async session<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const client = await this.pool.connect();
    return work(this.wrap(client)).finally(() => client.release(true));
  }

  async close(): Promise<void> {
    if (!this.pool.ending) await this.pool.end();
  }

  onApplicationShutdown(): Promise<void> {
    return this.close();
  }

  private async borrow<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const client = await this.pool.connect();
    let broken = false;
    try {
      return await work(this.wrap(client));
    } catch (error) {
      broken = (error as pg.DatabaseError).severity === 'FATAL';
      throw error;
    } finally {
      client.release(broken);
    }
  }

  private wrap(client: pg.PoolClient): Connection {
    const connection: Connection = {
      client,
      query: async (text, values) => (await client.query(text, values)).rows,
      prepared: async (text, values) => (await client.query({ name: this.names.nameOf(text), text, values })).rows,
      transaction: async (work, mode = '') => {
        await client.query(`begin ${mode}`);
        try {
          const result = await work(connection);
          await client.query('commit');
          return result;
        } catch (error) {
          // This fails only on a dead connection, which the pool discards.
          await client.query('rollback').catch(() => {});
          throw error;
        }
      },
    };
    return connection;
  }
}
