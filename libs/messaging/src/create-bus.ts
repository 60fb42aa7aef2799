import type { Bus, Log } from './bus.js';
import { InProcessBus } from './in-process-bus.js';
import { KafkaBus } from './kafka/kafka-bus.js';
import { createKafka } from './kafka/kafka.js';
import type { KafkaSettings } from './kafka/settings.js';

export function createBus(settings: KafkaSettings, log: Log): Bus {
  const kafka = createKafka(settings, log);
  return kafka ? new KafkaBus(kafka, log) : new InProcessBus();
}
