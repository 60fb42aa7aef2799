import { Module } from '@nestjs/common';
import { WorkModule } from '../work/work.module.js';
import { ExportController } from './export.controller.js';
import { ExportService } from './export.service.js';

@Module({ imports: [WorkModule], controllers: [ExportController], providers: [ExportService] })
export class ExportsModule {}
