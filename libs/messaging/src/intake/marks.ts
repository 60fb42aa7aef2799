import { groupBy, Problem } from '#contracts';
import type { Letter } from './held.js';
import type { Sql } from './sql.js';
import type { Order } from './target.js';

interface Mark {
  stream: string;
  topic: string;
  revision: string | null;
  received: number;
}

const LAST_WRITES_BY_OTHER_DOORS = `
  select stream, (extract(epoch from max(recorded_at)) * 1e6)::bigint as at from events
  where stream = any($1) and metadata ->> 'door' <> 'kafka' group by stream`;

/** What has been accepted for some streams, and so whether a message for one of them is still news. */
export class Marks {
  private readonly changed = new Set<Mark>();

  private constructor(
    private readonly marks: Map<string, Mark[]>,
    private readonly otherWrites: Map<string, number>,
  ) {}

  static async load(transaction: Sql, streams: string[], areHeld: boolean): Promise<Marks> {
    const marks = await transaction.prepared<Mark>('select * from intake_marks where stream = any($1)', [streams]);
    const writes = areHeld
      ? await transaction.query<{ stream: string; at: number }>(LAST_WRITES_BY_OTHER_DOORS, [streams])
      : [];
    return new Marks(
      groupBy(marks, ({ stream }) => stream),
      new Map(writes.map(({ stream, at }) => [stream, at])),
    );
  }

  /** `old` has nothing to add. A Problem means that writing it would undo something that came after it. */
  judge(stream: string, { revision }: Order, { message, received, held }: Letter): 'new' | 'old' | Problem {
    const own = this.find(stream, message.topic);
    const isCounted = revision !== undefined && typeof own?.revision === 'string';
    if (isCounted && revision <= BigInt(own.revision!)) return 'old';
    if (!held || held.forced) return 'new';
    // Another write that the same message asks for has kept it here.
    if (own?.received === received && !this.changed.has(own)) return 'old';

    const rivals = (this.marks.get(stream) ?? []).filter((mark) => mark !== own || !isCounted);
    const latest = Math.max(this.otherWrites.get(stream) ?? 0, ...rivals.map((mark) => mark.received));
    if (latest <= received) return 'new';
    const detail = `${stream} was written after this message arrived. To overwrite that, replay it with --force.`;
    return new Problem('version_conflict', detail);
  }

  accept(stream: string, { revision, endsRevisions }: Order, { message: { topic }, received }: Letter): void {
    let mark = this.find(stream, topic);
    if (!mark) {
      mark = { stream, topic, revision: null, received };
      this.marks.set(stream, [...(this.marks.get(stream) ?? []), mark]);
    }
    mark.revision = endsRevisions ? null : (revision?.toString() ?? mark.revision);
    mark.received = Math.max(mark.received, received);
    this.changed.add(mark);
  }

  async save(transaction: Sql): Promise<void> {
    await transaction.prepared(
      `insert into intake_marks select * from json_populate_recordset(null::intake_marks, $1)
       on conflict (stream, topic) do update set revision = excluded.revision, received = excluded.received`,
      [JSON.stringify([...this.changed])],
    );
  }

  private find(stream: string, topic: string): Mark | undefined {
    return this.marks.get(stream)?.find((mark) => mark.topic === topic);
  }
}
