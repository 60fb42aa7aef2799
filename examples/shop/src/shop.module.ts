import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { grpcReader } from '@phrasebook/client/grpc';
import { PhrasebookModule } from '@phrasebook/client/nestjs';
import { LocalizerModule } from '@phrasebook/client/nestjs/typeorm';
import { Category, Person, Product } from './entities.js';
import { ShopController } from './shop.controller.js';

const { PHRASEBOOK = 'http://127.0.0.1:8080', PHRASEBOOK_GRPC = '127.0.0.1:50051' } = process.env;
const entities = [
  { entity: Product, fields: ['name', 'description'] },
  { entity: Category, fields: ['title'] },
  { entity: Person, fields: ['firstName', 'lastName'], indexes: [['lastName', 'firstName']] },
];

@Module({
  imports: [
    TypeOrmModule.forRoot({
      type: 'postgres',
      url: process.env.DATABASE_URL,
      entities: [Category, Product, Person],
      synchronize: true,
    }),
    PhrasebookModule.forRoot({ url: PHRASEBOOK, reader: grpcReader(PHRASEBOOK_GRPC) }),
    LocalizerModule.forRoot({ sourceLocale: 'en', entities }),
  ],
  controllers: [ShopController],
})
export class ShopModule {}
