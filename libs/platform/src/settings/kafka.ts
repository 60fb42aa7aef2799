import { CommaList, setting } from './setting.js';

export const kafkaSettings = {
  kafkaBrokers: setting('host:port,…', CommaList.optional(), 'publish and consume changes through Kafka'),
};
