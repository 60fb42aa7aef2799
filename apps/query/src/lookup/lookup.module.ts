import { Module } from '@nestjs/common';
import { CatalogModule } from '../catalog/catalog.module.js';
import { ViewsModule } from '../views/views.module.js';
import { ChangeFeed } from './change-feed.js';
import { FeedRepository } from './feed.repository.js';
import { LookupController } from './lookup.controller.js';

@Module({
  imports: [CatalogModule, ViewsModule],
  controllers: [LookupController],
  providers: [ChangeFeed, FeedRepository],
})
export class LookupModule {}
