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
import { entityAggregate } from './entity/entity.js';
import { typeAggregate } from './type/type.js';

export const entitiesSchema: OwnedSchema = {
  name: 'phrasebook_entities',
  urlSetting: 'entitiesDatabaseUrl',
  migrations: new URL('migrations/', import.meta.url),
};

export const entitiesAggregates: Aggregates = { type: typeAggregate, entity: entityAggregate };

@Module({
  providers: [
    {
      provide: Database,
      inject: [SETTINGS, LOGGER],
      useFactory: (settings: Settings, log: Logger) => openDatabase(entitiesSchema, settings, log, BY_KEY),
    },
    {
      provide: EventStore,
      inject: [Database, Bus, LOGGER],
      useFactory: (database: Database, bus: Bus, log: Logger) => new EventStore('entities', database, bus, log),
    },
  ],
  exports: [Database, EventStore],
})
export class StoreModule {
  constructor(health: Health, database: Database) {
    health.require('the entities database', () => database.query('select'));
  }
}
