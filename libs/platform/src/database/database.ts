import pg from 'pg';
import type { Logger } from '../operations/index.js';
import { Connection, type Sql, type Transaction, type TransactionMode } from './connection.js';
import { Planning } from './planning.js';
import { SharedTrips } from './shared-trips.js';
import { CONNECTION_LIFETIME_S, StatementNames } from './statement-names.js';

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

/** For a service whose statements all go by key, even while a table is growing faster than its statistics. */
export const BY_KEY = { enable_seqscan: 'off' };

const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);

/** A pool of connections that see one service's schema. */
export class Database implements Sql {
  private readonly pool: pg.Pool;
  private readonly names = new StatementNames();
  private readonly trips = new SharedTrips((work) => this.borrow(work));
  private readonly planning: Planning;

  constructor({ url, schema, log, poolSize = 10, session }: DatabaseOptions) {
    this.planning = new Planning(session?.['enable_seqscan'] !== 'off');
    const settings = JSON.stringify({ ...SESSION, search_path: schema, application_name: schema, ...session });
    this.pool = new pg.Pool({
      connectionString: url,
      types,
      max: poolSize,
      keepAlive: true,
      pipeline: true,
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
    return this.pool.waitingCount + this.trips.waiting;
  }

  query<Row>(text: string, values?: unknown[]): Promise<Row[]> {
    return this.borrow((connection) => connection.query(text, values));
  }

  prepared<Row>(text: string, values?: unknown[]): Promise<Row[]> {
    return this.borrow((connection) => connection.prepared(text, values));
  }

  /** For a prepared read whose cost has a small bound. Others may be queued behind it on its connection. */
  brief<Row>(text: string, values?: unknown[]): Promise<Row[]> {
    return this.trips.prepared(text, values);
  }

  transaction<T>(work: (transaction: Transaction) => Promise<T>, mode?: TransactionMode): Promise<T> {
    return this.borrow((connection) => connection.transaction(work, mode));
  }

  /** A transaction that saves a round trip, for work that only locks and reads until it has its first answer. */
  pipeline<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    return this.borrow((connection) => connection.pipeline(work));
  }

  /** Lends a connection for the work alone, and then closes it, which ends its session locks and settings. */
  async session<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const client = await this.pool.connect();
    return work(new Connection(client, this.names, this.planning)).finally(() => client.release(true));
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
      return await work(new Connection(client, this.names, this.planning));
    } catch (error) {
      broken = (error as pg.DatabaseError).severity === 'FATAL';
      throw error;
    } finally {
      client.release(broken);
    }
  }
}
