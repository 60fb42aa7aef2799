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
      useFactory: async (database: Database, bus: Bus, log: Logger) => {
        await refuseUnfinishedRestore(database);
        return new EventStore('entities', database, bus, log);
      },
    },
  ],
  exports: [Database, EventStore],
})
export class StoreModule {
  constructor(monitor: StoreMonitor, database: Database) {
    monitor.watch('entities', database);
  }
}
