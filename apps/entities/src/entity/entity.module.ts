import { Module } from '@nestjs/common';
import { ReferenceController } from '../references/reference.controller.js';
import { ReferenceRepository } from '../references/reference.repository.js';
import { StoreModule } from '../store.module.js';
import { TypeController } from '../type/type.controller.js';
import { TypeService } from '../type/type.service.js';
import { EntityController } from './entity.controller.js';
import { EntityService } from './entity.service.js';

@Module({
  imports: [StoreModule],
  controllers: [TypeController, EntityController, ReferenceController],
  providers: [TypeService, EntityService, ReferenceRepository],
  exports: [TypeService, EntityService],
})
export class EntityModule {}
