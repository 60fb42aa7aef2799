import { Module } from '@nestjs/common';
import { type Aggregates, EventStore } from '#event-store';
import { Bus } from '#messaging';
import {
  BY_KEY,
  Database,
  Health,
  LOGGER,
  type Logger,
  openDatabase,
  type OwnedSchema,
  SETTINGS,
  type Settings,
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
      useFactory: (database: Database, bus: Bus, log: Logger) => new EventStore('translations', database, bus, log),
    },
  ],
  exports: [Database, EventStore],
})
export class StoreModule {
  constructor(health: Health, database: Database) {
    health.require('the translations database', () => database.query('select'));
  }
}
