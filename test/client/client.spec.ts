import { useServer } from '../support/server.js';
import cache from './cache.suite.js';
import entity from './entity.suite.js';
import grpc from './grpc.suite.js';
import http from './http.suite.js';
import nestjs from './nestjs.suite.js';
import typeormModels from './typeorm-models.suite.js';
import typeorm from './typeorm.suite.js';

const server = useServer();

describe('over HTTP', () => http(server));
describe('over gRPC', () => grpc(server));
describe('the cache', () => cache(server));
describe('a localized entity', () => entity(server));
describe('the NestJS module', () => nestjs(server));
describe('TypeORM', () => typeorm(server));
describe('TypeORM with other models', () => typeormModels(server));
