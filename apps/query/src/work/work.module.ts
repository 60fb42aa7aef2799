import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module.js';
import { MemoryModule } from '../memory/memory.module.js';
import { CoverageService } from './coverage.service.js';
import { WorkController } from './work.controller.js';
import { WorkRepository } from './work.repository.js';
import { WorkService } from './work.service.js';

@Module({
  imports: [CatalogModule, MemoryModule],
  controllers: [WorkController],
  providers: [WorkService, CoverageService, WorkRepository],
  exports: [WorkService],
})
export class WorkModule {}
