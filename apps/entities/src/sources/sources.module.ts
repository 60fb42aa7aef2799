import { Global, Module } from '@nestjs/common';
import { SourceReader } from '#contracts';
import { StoreModule } from '../store.module.js';
import { SourceService } from './source.service.js';

@Global()
@Module({
  imports: [StoreModule],
  providers: [{ provide: SourceReader, useClass: SourceService }],
  exports: [SourceReader],
})
export class SourcesModule {}
