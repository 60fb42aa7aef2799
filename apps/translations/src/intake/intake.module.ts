import { Module } from '@nestjs/common';
import { EventStore } from '#event-store';
import { createIntake, Intake } from '#messaging';
import { Database, LOGGER, type Logger, Metrics, SETTINGS, type Settings } from '#platform';
import { TranslationModule } from '../translation/translation.module.js';
import { StoreModule } from '../store.module.js';
import { TranslationIntake } from './translation-intake.js';

@Module({
  imports: [StoreModule, TranslationModule],
  providers: [
    TranslationIntake,
    {
      provide: Intake,
      inject: [TranslationIntake, EventStore, Database, Metrics, LOGGER, SETTINGS],
      useFactory: (
        target: TranslationIntake,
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
