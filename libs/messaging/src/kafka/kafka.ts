import { randomUUID } from 'node:crypto';
import type { Log, Subscription } from '../bus.js';
import { Backoff } from './backoff.js';
import { Link } from './link.js';
import { Member } from './member.js';
import type { MessageHandler, OutgoingMessage } from './message.js';
import { Producer } from './producer.js';
import { scan } from './scan.js';
import type { KafkaSettings } from './settings.js';
import { ensureTopics, type Topic, type TopicLayout } from './topics.js';

const MAX_MESSAGE_BYTES = 4 * 1024 * 1024;
const MAX_MESSAGES = 1000;

export interface ConsumeOptions {
  /** Without the prefix. A new group starts at the beginning of its topics. */
  group: string;
  topics: Topic[];
  handle: MessageHandler;
  /** The most that one call of the handler gets. */
  maxMessages?: number;
}

/** A process's way to Kafka. It connects when it is first used, so a service starts whether or not Kafka is up. */
export class Kafka {
  private readonly producers = new Map<string, Producer>();
  private readonly subscriptions = new Set<Subscription>();

  constructor(
    private readonly settings: KafkaSettings,
    private readonly log: Log,
  ) {}

  /** One of our own topics, by its name without the prefix. */
  topic(name: string, { config, ...layout }: Partial<TopicLayout> = {}): Required<Topic> {
    return {
      name: this.prefixed(name),
      layout: {
        partitions: this.settings.kafkaPartitions,
        config: { 'max.message.bytes': String(MAX_MESSAGE_BYTES), ...config },
        ...layout,
      },
    };
  }

  /** Resolves once every in-sync replica has the messages. After a rejection, some of them may have arrived. */
  async send(topic: Topic, messages: OutgoingMessage[]): Promise<void> {
    if (messages.length === 0) return;
    const producer = this.producers.get(topic.name) ?? new Producer(topic, () => this.openLink());
    this.producers.set(topic.name, producer);
    await producer.send(messages);
  }

  /** Keeps a member in the group, through any failure, until it is stopped. The handler gets one call at a time. */
  consume(options: ConsumeOptions): Subscription {
    const stopping = new AbortController();
    const running = this.supervise(options, stopping.signal);
    const subscription = {
      stop: async () => {
        stopping.abort();
        await running;
        this.subscriptions.delete(subscription);
      },
    };
    this.subscriptions.add(subscription);
    return subscription;
  }

  /** Reads what a topic holds now, and commits nothing. It needs a topic that is written without transactions. */
  scan(topic: Topic, handle: MessageHandler): Promise<void> {
    const group = this.prefixed(`scan.${randomUUID()}`);
    return scan(() => this.openLink(), { topic, group, handle, maxMessages: MAX_MESSAGES });
  }

  async close(): Promise<void> {
    await Promise.all([...this.subscriptions].map((subscription) => subscription.stop()));
    await Promise.all([...this.producers.values()].map((producer) => producer.close()));
  }

  onApplicationShutdown(): Promise<void> {
    return this.close();
  }

  private async supervise(options: ConsumeOptions, signal: AbortSignal): Promise<void> {
    const { handle, maxMessages = MAX_MESSAGES } = options;
    const group = this.prefixed(options.group);
    const topics = options.topics.map(({ name }) => name);
    const backoff = new Backoff(this.log, group, 'A consumer has no working connection to Kafka, and will try again');
    const onJoin = (): void => {
      backoff.reset();
      this.log.info({ group }, 'Joined the consumer group');
    };
    while (!signal.aborted) {
      let link: Link | undefined;
      const abandon = (): void => link?.cut();
      try {
        link = await this.openLink();
        signal.throwIfAborted();
        signal.addEventListener('abort', abandon);
        await ensureTopics(link, options.topics).finally(() => signal.removeEventListener('abort', abandon));
        await new Member(link, { group, topics, handle, maxMessages, commit: true, signal, onJoin }).run();
      } catch (error) {
        abandon();
        await backoff.after(error, signal);
      }
    }
  }

  private openLink(): Promise<Link> {
    return Link.open(this.settings, this.log);
  }

  private prefixed(name: string): string {
    return `${this.settings.kafkaTopicPrefix}.${name}`;
  }
}

/** Gives nothing if no brokers are set. */
export function createKafka(settings: KafkaSettings, log: Log): Kafka | undefined {
  return settings.kafkaBrokers?.length ? new Kafka(settings, log) : undefined;
}
