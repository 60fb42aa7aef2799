import {
  BY_KEY,
  createLogger,
  type Database,
  type Logger,
  NO_TIMEOUTS,
  openDatabase,
  type OwnedSchema,
  type Settings,
} from '#platform';
import { findRunning, startEmbedded } from '../embedded/embedded-postgres.js';

/** The services' databases, as a command sees them. */
export class Storage {
  private readonly opened = new Map<OwnedSchema, Database>();

  constructor(
    readonly settings: Settings,
    readonly log: Logger,
  ) {}

  /** Migrated, and with no statement timeout. */
  async open(schema: OwnedSchema): Promise<Database> {
    const database =
      this.opened.get(schema) ?? (await openDatabase(schema, this.settings, this.log, { ...BY_KEY, ...NO_TIMEOUTS }));
    this.opened.set(schema, database);
    return database;
  }

  async close(): Promise<void> {
    await Promise.all([...this.opened.values()].map((database) => database.close()));
  }
}

export function usesEmbedded(settings: Settings): boolean {
  return !(
    settings.databaseUrl ??
    settings.entitiesDatabaseUrl ??
    settings.translationsDatabaseUrl ??
    settings.readDatabaseUrl
  );
}

/**
 * Runs a command on the databases that the settings name. For a data folder that means the database of the server that
 * is running there, or else one that is started for the command. `create` allows a folder that holds no data yet.
 */
export async function withStorage<T>(
  settings: Settings,
  { create }: { create: boolean },
  work: (storage: Storage) => Promise<T>,
): Promise<T> {
  const running = usesEmbedded(settings) ? await findRunning(settings.dataDir) : undefined;
  const started = usesEmbedded(settings) && !running ? await startEmbedded(settings.dataDir, { create }) : undefined;
  const databaseUrl = running ?? started?.url ?? settings.databaseUrl;
  const storage = new Storage({ ...settings, databaseUrl }, createLogger('command', settings.logLevel));
  try {
    return await work(storage);
  } finally {
    await storage.close();
    await started?.stop();
  }
}
