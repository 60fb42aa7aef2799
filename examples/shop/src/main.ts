import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { DataSource } from 'typeorm';
import { seed } from './seed.js';
import { ShopModule } from './shop.module.js';

const app = await NestFactory.create(ShopModule, new FastifyAdapter(), { logger: ['warn', 'error'] });
await app.get(DataSource).transaction(seed);
await app.enableShutdownHooks().listen(process.env.PORT ?? 3000, '127.0.0.1');
console.log(`The shop is open at ${await app.getUrl()}`);
