import { Module } from '@nestjs/common';
import { ConsoleModule } from './console/console.module.js';
import { ExportsModule } from './exports/exports.module.js';
import { LookupModule } from './lookup/lookup.module.js';
import { MemoryModule } from './memory/memory.module.js';
import { ReferenceModule } from './reference/reference.module.js';
import { ViewsModule } from './views/views.module.js';
import { WorkModule } from './work/work.module.js';

/** Makes every read of the read database, and serves the console and the API reference. */
@Module({
  imports: [ViewsModule, LookupModule, WorkModule, MemoryModule, ExportsModule, ReferenceModule, ConsoleModule],
})
export class QueryModule {}
