import { Module } from '@nestjs/common';
import { Database, Health, LOGGER, type Logger, Overload, SETTINGS, type Settings, urlOf } from '#platform';
import { READ_SCHEMA } from '#read-model';
import { ReadState } from './read-state.js';

/** The projector owns this schema and migrates it. Here it is only read, so the server may be a replica. */
function connect(settings: Settings, log: Logger): Database {
  const url = settings.replicaDatabaseUrl ?? urlOf(READ_SCHEMA, settings);
  const session = { default_transaction_read_only: 'on', application_name: 'phrasebook_query' };
  return new Database({ url, schema: READ_SCHEMA.name, log, poolSize: settings.databasePoolSize, session });
}

@Module({
  providers: [{ provide: Database, inject: [SETTINGS, LOGGER], useFactory: connect }, ReadState],
  exports: [Database, ReadState],
})
export class CatalogModule {
  constructor(health: Health, state: ReadState, overload: Overload, database: Database) {
    overload.watch('views', database);
    health.require('the views', () => state.refresh());
  }
}
