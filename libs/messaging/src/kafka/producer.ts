import type { Producer as Sender } from 'kafkajs';
import { type Link, REQUEST_TIMEOUT_MS, RETRY } from './link.js';
import { type OutgoingMessage, sizeOf } from './message.js';
import { ensureTopics, type Topic } from './topics.js';

/** A broker's size limit applies to all that one request holds for a partition. This is just under its default. */
const PARTITION_BYTES = 1_000_000;
const ALL_REPLICAS = -1;

/**
 * Writes to one topic, with one request in flight, so that nothing overtakes a message that failed.
 *
 * It is not Kafka's idempotent producer: kafkajs reuses a sequence number after a failed send, which lets the broker
 * acknowledge a different batch and drop it. Ours can only repeat a message.
 */
export class Producer {
  private link: Link | undefined;
  private sender: Sender | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly topic: Topic,
    private readonly openLink: () => Promise<Link>,
  ) {}

  send(messages: OutgoingMessage[]): Promise<void> {
    const sent = this.queue.then(() => this.sendNow(messages));
    this.queue = sent.catch((error: unknown) => this.discard(error));
    return sent;
  }

  async close(): Promise<void> {
    await this.queue;
    this.discard();
  }

  private async sendNow(messages: OutgoingMessage[]): Promise<void> {
    const link = (this.link ??= await this.openLink());
    const sender = (this.sender ??= await this.connect(link));
    for (const request of inRequests(messages)) {
      await link.watch(
        sender.send({ topic: this.topic.name, messages: request, acks: ALL_REPLICAS }),
        REQUEST_TIMEOUT_MS,
      );
    }
  }

  private async connect(link: Link): Promise<Sender> {
    await ensureTopics(link, [this.topic]);
    const sender = link.client.producer({
      allowAutoTopicCreation: false,
      createPartitioner: link.driver.Partitioners.DefaultPartitioner,
      retry: RETRY,
    });
    await link.watch(sender.connect(), REQUEST_TIMEOUT_MS);
    return sender;
  }

  private discard(reason?: unknown): void {
    this.link?.cut(reason);
    this.link = this.sender = undefined;
  }
}

function* inRequests(messages: OutgoingMessage[]): Generator<OutgoingMessage[]> {
  let request: OutgoingMessage[] = [];
  const filled = new Map<number | undefined, number>();
  for (const message of messages) {
    const size = sizeOf(message);
    if (filled.has(message.partition) && (filled.get(message.partition) ?? 0) + size > PARTITION_BYTES) {
      yield request;
      request = [];
      filled.clear();
    }
    request.push(message);
    filled.set(message.partition, (filled.get(message.partition) ?? 0) + size);
  }
  if (request.length > 0) yield request;
}
