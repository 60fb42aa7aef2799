import { coalesce } from '#contracts/coalesce';
import { append, type Appended, type NewEvent } from './append.js';
import type { Sql } from './sql.js';
import { loadStreams, type Stream } from './streams.js';
import type { WriteGate } from './write-gate.js';

/** The two statements that a write is made of. */
export interface Tables {
  load(streams: string[]): Promise<Map<string, Stream<unknown>>>;
  append(events: NewEvent[]): Promise<Appended[]>;
}

/** Up to this many streams are worth sharing a statement with others. */
const FEW = 8;

export function tablesIn(transaction: Sql): Tables {
  return { load: (streams) => loadStreams(transaction, streams), append: (events) => append(transaction, events) };
}

/**
 * Outside a transaction, concurrent small writes share their statements, and so one commit. If one of them loses a race
 * they all do, and each decides again on its own.
 */
export function sharedTables(pool: Sql, gate: WriteGate): Tables {
  const appendNow = (events: NewEvent[]): Promise<Appended[]> => gate.pass(() => append(pool, events));
  const loadTogether = coalesce((groups: string[][]) => loadStreams(pool, [...new Set(groups.flat())]));
  const appendTogether = coalesce(appendNow);
  return {
    async load(streams) {
      if (streams.length > FEW) return loadStreams(pool, streams);
      const loaded = await loadTogether(streams);
      return new Map(streams.flatMap((name) => (loaded.has(name) ? [[name, loaded.get(name)!]] : [])));
    },
    async append(events) {
      const [event, ...more] = events;
      if (!event || more.length > 0) return appendNow(events);
      return (await appendTogether(event)).filter(({ lane }) => lane === event.lane);
    },
  };
}
