export * from './bus.js';
export * from './in-process-bus.js';
export * from './create-bus.js';
export * from './loop.js';
export * from './kafka/kafka.js';
export type { Message, MessageHandler, OutgoingMessage } from './kafka/message.js';
export type { KafkaSettings } from './kafka/settings.js';
export type { Topic, TopicLayout } from './kafka/topics.js';
export * from './intake/index.js';
