import { Module } from '@nestjs/common';
import { EventStore } from '#event-store';
import { createIntake, Intake } from '#messaging';
import { Database, LOGGER, type Logger, Metrics, SETTINGS, type Settings } from '#platform';
import { EntityModule } from '../entity/entity.module.js';
import { StoreModule } from '../store.module.js';
import { EntityIntake } from './entity-intake.js';

@Module({
  imports: [StoreModule, EntityModule],
  providers: [
    EntityIntake,
    {
      provide: Intake,
      inject: [EntityIntake, EventStore, Database, Metrics, LOGGER, SETTINGS],
      useFactory: (
        target: EntityIntake,
        store: EventStore,
        database: Database,
        metrics: Metrics,
        log: Logger,
        settings: Settings,
      ) => createIntake({ target, store, database, metrics, log, settings }),
    },
  ],
})
export class IntakeModule {}
