import { Module } from '@nestjs/common';
import { EntityModule } from './entity/entity.module.js';
import { IntakeModule } from './intake/intake.module.js';
import { SourcesModule } from './sources/sources.module.js';

/** Owns types, and entities with their attributes and source text. */
@Module({ imports: [EntityModule, SourcesModule, IntakeModule] })
export class EntitiesModule {}
