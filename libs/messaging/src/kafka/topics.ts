import { setTimeout as sleep } from 'node:timers/promises';
import type { Admin } from 'kafkajs';
import { type Link, REQUEST_TIMEOUT_MS } from './link.js';

export interface TopicLayout {
  partitions: number;
  /** Kafka's topic settings, such as `retention.ms`. */
  config: Record<string, string>;
  /** Set if messages name their partitions, so that all of them must exist. */
  pinned?: boolean;
}

export interface Topic {
  name: string;
  /** Makes it ours to create. Without it, the topic is another service's. */
  layout?: TopicLayout;
}

export function withAdmin<T>(link: Link, work: (admin: Admin) => Promise<T>): Promise<T> {
  const admin = link.client.admin();
  const done = admin.connect().then(() => work(admin));
  return link.watch(
    done.finally(() => admin.disconnect()),
    REQUEST_TIMEOUT_MS,
  );
}

/** Creates those of our topics that are missing, and checks the others. It changes no topic that exists. */
export function ensureTopics(link: Link, topics: Topic[]): Promise<void> {
  return withAdmin(link, async (admin) => {
    const existing = new Set(await admin.listTopics());
    for (const { name, layout } of topics) {
      if (!layout && !existing.has(name)) throw new Error(`The topic ${name} does not exist, or may not be read.`);
      if (!layout) continue;
      if (!existing.has(name)) await create(link, admin, name, layout);
      await check(link, admin, name, layout);
    }
  });
}

/** Another process may be first, which does as well. */
async function create(link: Link, admin: Admin, topic: string, { partitions, config }: TopicLayout): Promise<void> {
  const request = {
    topic,
    numPartitions: partitions,
    replicationFactor: link.settings.kafkaReplicationFactor ?? -1,
    configEntries: Object.entries(config).map(([name, value]) => ({ name, value })),
  };
  const created = await admin
    .createTopics({ topics: [request], waitForLeaders: false })
    .catch((error: Error & { errors?: Error[] }) => {
      throw new Error(`Cannot create the topic ${topic}: ${(error.errors?.[0] ?? error).message}`);
    });
  if (created) link.log.info({ topic, partitions }, 'Created a topic');

  // The controller answers before the brokers have heard of the topic, or taken up its partitions.
  while (!(await admin.fetchTopicOffsets(topic).catch(() => false)))
    await sleep(50, undefined, { signal: link.signal });
}

async function check(link: Link, admin: Admin, topic: string, layout: TopicLayout): Promise<void> {
  const { topics } = await admin.fetchTopicMetadata({ topics: [topic] });
  const partitions = topics[0]?.partitions.length ?? 0;
  if (layout.pinned && partitions < layout.partitions) {
    throw new Error(
      `The topic ${topic} has ${partitions} partitions, not ${layout.partitions}. ` +
        `Give every service --kafka-partitions ${partitions}, or add partitions to the topic.`,
    );
  }

  const resource = {
    type: link.driver.ConfigResourceTypes.TOPIC,
    name: topic,
    configNames: ['max.message.bytes', 'cleanup.policy'],
  };
  // An account may be allowed to use a topic but not to see its settings.
  const described = await admin.describeConfigs({ resources: [resource], includeSynonyms: false }).catch(() => {});
  for (const { configName: setting, configValue: actual } of described?.resources[0]?.configEntries ?? []) {
    const wanted = layout.config[setting] ?? actual;
    if (setting === 'max.message.bytes' ? Number(actual) < Number(wanted) : actual !== wanted) {
      link.log.warn({ topic, setting, actual, wanted }, 'A topic is not set up as Phrasebook needs it');
    }
  }
}
