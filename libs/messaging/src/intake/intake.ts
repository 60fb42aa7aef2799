import { Problem } from '#contracts';
import type { Log } from '../bus.js';
import { createKafka, type Kafka } from '../kafka/kafka.js';
import type { Message } from '../kafka/message.js';
import type { KafkaSettings } from '../kafka/settings.js';
import { Loop } from '../loop.js';
import { DeadLetters } from './dead-letters.js';
import { Decoder } from './decoder.js';
import { Door, type Outcome, type Store } from './door.js';
import { loadMappings, type Mapping } from './mapping-file.js';
import { DEAD_LETTERS_KEPT_DAYS, publishDead } from './publish-dead.js';
import { expireEvents } from './repeats.js';
import type { Sql } from './sql.js';
import type { Addressed, IntakeTarget } from './target.js';
import { WaitingRoom } from './waiting-room.js';

/** Other writers wait while a batch commits. */
const MAX_MESSAGES = 500;
const LOG_EVERY_MS = 10_000;

type Labels = Record<string, string>;

interface Metrics {
  counter(name: string, help: string, labels: string[]): { inc(labels: Labels, by?: number): void };
  gauge(name: string, help: string, labels: string[], read: () => Promise<[Labels, number][]>): void;
}

export interface IntakeParts<Content extends Addressed> {
  target: IntakeTarget<Content>;
  store: Store;
  database: Sql;
  metrics: Metrics;
  log: Log;
  settings: KafkaSettings & { intakeMapping?: string | undefined; intakeWait: number };
}

/** One service's intake. Without Kafka there is none. */
export async function createIntake<Content extends Addressed>(
  parts: IntakeParts<Content>,
): Promise<Intake<Content> | null> {
  const { settings, log, target } = parts;
  const kafka = createKafka(settings, log);
  const mappings = settings.intakeMapping ? await loadMappings(settings.intakeMapping, target.service) : [];
  if (!kafka && settings.intakeMapping) throw new Problem('invalid', '--intake-mapping needs --kafka-brokers.');
  const ours = ['intake.entities.v1', 'intake.translations.v1', 'dead-letters.v1'].map(
    (name) => kafka?.topic(name).name,
  );
  const taken = mappings.find(({ topic }) => ours.includes(topic));
  if (taken) throw new Problem('invalid', `The intake mapping names ${taken.topic}, which is one of Phrasebook's own.`);
  return kafka ? new Intake(parts, kafka, mappings) : null;
}

export class Intake<Content extends Addressed> {
  private readonly ownTopic;
  private readonly decoder;
  private readonly door;
  private readonly publisher;
  private readonly loops;
  private readonly messages;
  private readonly deadLetters;
  private loggedAt = -Infinity;

  constructor(
    private readonly parts: IntakeParts<Content>,
    private readonly kafka: Kafka,
    mappings: Mapping[],
  ) {
    const { target, store, database, metrics, log, settings } = parts;
    const { service } = target;
    this.ownTopic = kafka.topic(`intake.${service}.v1`);
    this.decoder = new Decoder(target.schema, this.ownTopic.name, mappings);
    this.door = new Door(target, this.decoder, store, log, (outcome, message) => this.report(outcome, message));

    const room = new WaitingRoom(database, target, this.door, settings.intakeWait);
    const expire = async (): Promise<boolean> =>
      (await expireEvents(database)) || new DeadLetters(database).expire(DEAD_LETTERS_KEPT_DAYS);
    const loop = (name: string, idleMs: number, step: () => Promise<boolean>): Loop =>
      new Loop({ name: `${name} of ${service}`, log, idleMs, step });
    this.publisher = loop('publisher of dead letters', 5000, () => publishDead(database, kafka, service));
    this.loops = [
      this.publisher,
      loop('waiting room', 1000, () => room.step()),
      loop('intake expiry', 600_000, expire),
    ];

    this.messages = metrics.counter('intake_messages_total', 'What became of messages.', ['topic', 'outcome']);
    this.deadLetters = metrics.counter('dead_letters_total', 'Messages that were refused.', ['topic']);
    metrics.gauge('intake_held', 'Messages that are waiting, or dead.', ['service', 'state'], async () => {
      const [counts] = await database.query<Record<string, number>>(
        'select count(*) filter (where not dead) as waiting, count(*) filter (where dead) as dead from intake_held',
      );
      return Object.entries(counts!).map(([state, count]) => [{ service, state }, count]);
    });
  }

  /** Each topic has a group of its own, so that one that is missing or busy holds up no other. */
  onApplicationBootstrap(): void {
    const group = `intake.${this.parts.target.service}`;
    const foreign = this.decoder.foreignTopics.map((name) => ({ group: `${group}.${name}`, topic: { name } }));
    for (const { group: name, topic } of [{ group, topic: this.ownTopic }, ...foreign]) {
      // An alert on an increase needs the zero that came before it.
      this.deadLetters.inc({ topic: topic.name }, 0);
      const handle = (messages: Message[]): Promise<void> => this.door.receive(messages);
      this.kafka.consume({ group: name, topics: [topic], maxMessages: MAX_MESSAGES, handle });
    }
    for (const loop of this.loops) loop.start();
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.loops.map((loop) => loop.stop()));
    await this.kafka.close();
  }

  private report(outcome: Outcome, { topic, partition, offset }: Message): void {
    this.messages.inc({ topic, outcome });
    if (outcome !== 'dead') return;
    this.deadLetters.inc({ topic });
    this.publisher.wake();
    if (performance.now() - this.loggedAt < LOG_EVERY_MS) return;
    this.loggedAt = performance.now();
    this.parts.log.warn({ topic, partition, offset }, 'A message was refused: `phrasebook dead-letters list` has all');
  }
}
