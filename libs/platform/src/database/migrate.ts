import { readdir } from 'node:fs/promises';
import { SetupError } from '../errors.js';
import type { Logger } from '../operations/index.js';
import type { Settings } from '../settings/index.js';
import type { Sql } from './connection.js';
import { Database, type DatabaseOptions, NO_TIMEOUTS } from './database.js';

/** Where one service keeps its data. */
export interface Schema {
  name: string;
  /** The setting that gives this schema a database of its own. */
  urlSetting: 'entitiesDatabaseUrl' | 'translationsDatabaseUrl' | 'readDatabaseUrl' | 'keysDatabaseUrl';
}

export interface OwnedSchema extends Schema {
  /** A folder in which each file exports one TypeORM migration. */
  migrations: URL;
}

export function urlOf(schema: Schema, settings: Settings): string {
  const url = settings[schema.urlSetting] ?? settings.databaseUrl;
  if (!url) throw new SetupError('This needs a database. Give --database-url, or set PHRASEBOOK_DATABASE_URL.');
  return url;
}

/** Connects to a service's schema, and brings it up to date. */
export async function openDatabase(
  schema: OwnedSchema,
  settings: Settings,
  log: Logger,
  session?: DatabaseOptions['session'],
): Promise<Database> {
  const url = urlOf(schema, settings);
  const database = new Database({ url, schema: schema.name, log, poolSize: settings.databasePoolSize, session });
  try {
    await database.session(async (sql) => {
      await checkServer(sql);
      await sql.query(`set statement_timeout = ${NO_TIMEOUTS.statement_timeout}`);
      // Replicas, and services that share a database, start together. They migrate one after another.
      await sql.query(`select pg_advisory_lock(hashtext('phrasebook migrations'))`);
      await migrate(sql, schema, url);
    });
    return database;
  } catch (error) {
    await database.close();
    if (error instanceof SetupError) throw error;
    const { host, pathname } = new URL(url);
    const { message, code } = error as NodeJS.ErrnoException;
    throw new SetupError(`Cannot use the database at ${host}${pathname}: ${message || code}`, { cause: error });
  }
}

async function checkServer(sql: Sql): Promise<void> {
  const [server] = await sql.query<{ version: number; encoding: string }>(
    `select current_setting('server_version_num')::integer / 10000 as version, current_setting('server_encoding') as encoding`,
  );
  if (!server || server.version < 15)
    throw new Error(`it is PostgreSQL ${server?.version}, and 15 or later is needed.`);
  if (server.encoding !== 'UTF8') throw new Error(`its encoding is ${server.encoding}, and UTF8 is needed.`);
}

type Migration = new () => unknown;

async function migrate(sql: Sql, schema: OwnedSchema, url: string): Promise<void> {
  const migrations = await loadMigrations(schema.migrations);
  const applied = await appliedMigrations(sql);
  const unknown = applied.find((name) => !migrations.some((migration) => migration.name === name));
  if (unknown) {
    throw new SetupError(
      `The schema ${schema.name} is from a newer Phrasebook (it has the migration ${unknown}). Upgrade to open it.`,
    );
  }
  if (applied.length === migrations.length) return;

  // TypeORM is large, and most starts have nothing to migrate.
  const { DataSource } = await import('typeorm');
  const [{ exists } = {}] = await sql.query<{ exists?: boolean }>('select current_schema() is not null as exists');
  if (!exists) await sql.query(`create schema ${schema.name}`);
  const source = await new DataSource({
    type: 'postgres',
    url,
    schema: schema.name,
    migrations,
    poolSize: 1,
    installExtensions: false,
  }).initialize();
  try {
    await source.query(`set search_path = ${schema.name}`);
    await source.runMigrations({ transaction: 'each' });
  } finally {
    await source.destroy();
  }
}

async function appliedMigrations(sql: Sql): Promise<string[]> {
  const [table] = await sql.query(`select from to_regclass('migrations') as found where found is not null`);
  return table ? (await sql.query<{ name: string }>('select name from migrations')).map(({ name }) => name) : [];
}

async function loadMigrations(folder: URL): Promise<Migration[]> {
  const files = (await readdir(folder)).filter((file) => /^\d+-[\w-]+\.[jt]s$/.test(file));
  const migrations: Migration[] = [];
  for (const file of files) {
    migrations.push(...Object.values((await import(new URL(file, folder).href)) as Record<string, Migration>));
  }
  return migrations;
}
