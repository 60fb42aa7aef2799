import { setTimeout as sleep } from 'node:timers/promises';
import type { Link } from './link.js';
import { Member } from './member.js';
import type { Message, MessageHandler } from './message.js';
import { ensureTopics, type Topic, withAdmin } from './topics.js';

const ATTEMPTS = 20;
const PAUSE_MS = 250;

interface Scan {
  topic: Topic;
  /** kafkajs reads only as a member of a group. */
  group: string;
  handle: MessageHandler;
  maxMessages: number;
}

/** Someone is waiting for it, so an outage ends it. It waits only for a broker that answers "not yet". */
export async function scan(openLink: () => Promise<Link>, options: Scan): Promise<void> {
  let begun = false;
  for (let attempt = 1; ; attempt++) {
    const link = await openLink();
    try {
      return await readToEnd(link, options, () => (begun = true));
    } catch (error) {
      const { name, retriable } = error as Error & { retriable?: boolean };
      const notYet = (name === 'KafkaJSProtocolError' && retriable) || name === 'KafkaJSGroupCoordinatorNotFound';
      if (begun || !notYet || attempt === ATTEMPTS) throw error;
    } finally {
      link.cut();
    }
    await sleep(PAUSE_MS);
  }
}

async function readToEnd(link: Link, { topic, handle, ...options }: Scan, onJoin: () => void): Promise<void> {
  await ensureTopics(link, [topic]);
  const ranges = await withAdmin(link, (admin) => admin.fetchTopicOffsets(topic.name));
  const unread = new Map(
    ranges.filter(({ low, high }) => low !== high).map(({ partition, low, high }) => [partition, { low, high }]),
  );
  if (unread.size === 0) return;

  /** Skips what was written after the start, and what comes again if the member has to rejoin. */
  const take = ({ partition, offset }: Message): boolean => {
    const range = unread.get(partition);
    if (!range || BigInt(offset) < BigInt(range.low)) return false;
    range.low = String(BigInt(offset) + 1n);
    if (BigInt(range.low) >= BigInt(range.high)) unread.delete(partition);
    return BigInt(offset) < BigInt(range.high);
  };
  const finished = new AbortController();
  await new Member(link, {
    ...options,
    topics: [topic.name],
    commit: false,
    signal: finished.signal,
    onJoin,
    handle: async (messages) => {
      const held = messages.filter(take);
      try {
        if (held.length > 0) await handle(held);
        if (unread.size === 0) finished.abort();
      } catch (error) {
        link.cut(error);
      }
    },
  }).run();
}
