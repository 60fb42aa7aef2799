import { type Change, groupBy, type Source, sourceOf } from '#contracts';
import { Bus, type ChangeHandler, type Log, type Subscription } from '../bus.js';
import { decodeChange, encodeChange } from './cloud-event.js';
import type { Kafka } from './kafka.js';
import type { Message } from './message.js';
import type { Topic } from './topics.js';

const WEEK_MS = 7 * 24 * 60 * 60 * 1000;

/** Every change stays for a week, and after that the last one of each stream. */
const COMPACTED = { 'cleanup.policy': 'compact', 'min.compaction.lag.ms': String(WEEK_MS) };

export class KafkaBus extends Bus {
  private readonly topics: Record<Source, Required<Topic>>;

  constructor(
    private readonly kafka: Kafka,
    private readonly log: Log,
  ) {
    super();
    const topic = (source: Source): Required<Topic> => kafka.topic(`${source}.v1`, { config: COMPACTED, pinned: true });
    this.topics = { entities: topic('entities'), translations: topic('translations') };
  }

  async publish(changes: Change[]): Promise<void> {
    for (const [source, ofSource] of groupBy(changes, ({ kind }) => sourceOf(kind))) {
      const topic = this.topics[source];
      // By the setting, not by the topic's own count: someone who adds partitions must not move a lane.
      const { partitions } = topic.layout;
      const messages = ofSource.map((change) => ({ ...encodeChange(change), partition: change.lane % partitions }));
      await this.kafka.send(topic, messages);
    }
  }

  subscribe(group: string, handler: ChangeHandler): Subscription {
    return this.kafka.consume({
      group,
      topics: Object.values(this.topics),
      handle: async (messages) => {
        const changes = messages.flatMap((message) => this.decode(message));
        if (changes.length > 0) await handler(changes);
      },
    });
  }

  close(): Promise<void> {
    return this.kafka.close();
  }

  /** A stranger's message is skipped: retrying it would hold up its partition for ever. */
  private decode({ topic, partition, offset, value }: Message): Change[] {
    try {
      return value === null ? [] : [decodeChange(value)];
    } catch (error) {
      const reason = (error as Error).message;
      this.log.error({ topic, partition, offset, reason }, 'Skipped a message that is not a change event');
      return [];
    }
  }
}
