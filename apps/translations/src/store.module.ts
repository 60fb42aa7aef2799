import { Module } from '@nestjs/common';
import { type Aggregates, EventStore } from '#event-store';
import { Bus } from '#messaging';
import {
  BY_KEY,
  Database,
  LOGGER,
  type Logger,
  openDatabase,
  type OwnedSchema,
  refuseUnfinishedRestore,
  SETTINGS,
  type Settings,
  StoreMonitor,
} from '#platform';
import { localesAggregate } from './locales/locales.js';
import { translationAggregate } from './translation/translation.js';

export const translationsSchema: OwnedSchema = {
  name: 'phrasebook_translations',
  urlSetting: 'translationsDatabaseUrl',
  migrations: new URL('migrations/', import.meta.url),
};

export const translationsAggregates: Aggregates = { locales: localesAggregate, translation: translationAggregate };

@Module({
  providers: [
    {
      provide: Database,
      inject: [SETTINGS, LOGGER],
      useFactory: (settings: Settings, log: Logger) => openDatabase(translationsSchema, settings, log, BY_KEY),
    },
    {
      provide: EventStore,
      inject: [Database, Bus, LOGGER],
      useFactory: async (database: Database, bus: Bus, log: Logger) => {
        await refuseUnfinishedRestore(database);
        return new EventStore('translations', database, bus, log);
      },
    },
  ],
  exports: [Database, EventStore],
})
export class StoreModule {
  constructor(monitor: StoreMonitor, database: Database) {
    monitor.watch('translations', database);
  }
}
