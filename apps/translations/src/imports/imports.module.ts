import { Module } from '@nestjs/common';
import { StoreModule } from '../store.module.js';
import { TranslationModule } from '../translation/translation.module.js';
import { ChunkPlanner } from './chunk-planner.js';
import { ImportMonitor } from './import-monitor.js';
import { ImportWorker } from './import-worker.js';
import { ImportController } from './import.controller.js';
import { ImportService } from './import.service.js';
import { JobRepository } from './job.repository.js';
import { UnitApplier } from './unit-applier.js';
import { UnitReader } from './unit-reader.js';

@Module({
  imports: [StoreModule, TranslationModule],
  controllers: [ImportController],
  providers: [ImportService, ImportWorker, ImportMonitor, JobRepository, UnitReader, UnitApplier, ChunkPlanner],
})
export class ImportsModule {}
