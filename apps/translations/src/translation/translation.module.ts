import { Module } from '@nestjs/common';
import { StoreModule } from '../store.module.js';
import { TranslationReaderController } from './translation-reader.controller.js';
import { TranslationReader } from './translation-reader.js';
import { TranslationController } from './translation.controller.js';
import { TranslationService } from './translation.service.js';

@Module({
  imports: [StoreModule],
  controllers: [TranslationController, TranslationReaderController],
  providers: [TranslationService, TranslationReader],
  exports: [TranslationService, TranslationReader],
})
export class TranslationModule {}
