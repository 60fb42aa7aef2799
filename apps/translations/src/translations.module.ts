import { Module } from '@nestjs/common';
import { ImportsModule } from './imports/imports.module.js';
import { IntakeModule } from './intake/intake.module.js';
import { LocalesModule } from './locales/locales.module.js';
import { TranslationModule } from './translation/translation.module.js';

/** Owns the locale settings, and translations with their drafts. */
@Module({ imports: [LocalesModule, TranslationModule, ImportsModule, IntakeModule] })
export class TranslationsModule {}
