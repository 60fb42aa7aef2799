import { Global, Module } from '@nestjs/common';
import { LocaleRegistry } from '#contracts';
import { StoreModule } from '../store.module.js';
import { LocaleQuota } from './locale-quota.js';
import { LocalesController } from './locales.controller.js';
import { LocalesService } from './locales.service.js';

@Global()
@Module({
  imports: [StoreModule],
  controllers: [LocalesController],
  providers: [LocalesService, LocaleQuota, { provide: LocaleRegistry, useExisting: LocalesService }],
  exports: [LocalesService, LocaleQuota, LocaleRegistry],
})
export class LocalesModule {}
