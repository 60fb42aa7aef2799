import { groupBy, parse, Problem } from '#contracts';
import type { Message } from '../kafka/message.js';
import { applyMapping } from './apply-mapping.js';
import { eventDigest, open, type Opened, openKey } from './envelope.js';
import { isObject, valueAt } from './json.js';
import type { Mapping } from './mapping-file.js';
import type { Addressed, IntakeTarget, Order } from './target.js';

export interface Decoded<Content extends Addressed> {
  orders: Order<Content>[];
  /** Why the message, or one of the writes in it, cannot be understood. */
  fault?: Problem | undefined;
  digest?: string | undefined;
}

/** Finds the writes that a message asks for. It never throws: the same bytes would only fail again. */
export class Decoder<Content extends Addressed> {
  private readonly mappings;

  constructor(
    private readonly schema: IntakeTarget<Content>['schema'],
    private readonly ownTopic: string,
    mappings: Mapping[],
  ) {
    this.mappings = groupBy(mappings, ({ topic }) => topic);
  }

  get foreignTopics(): string[] {
    return [...this.mappings.keys()];
  }

  decode(message: Message): Decoded<Content> {
    const decoded: Decoded<Content> = { orders: [] };
    const attempt = (read: () => void): void => {
      try {
        read();
      } catch (error) {
        decoded.fault ??= error instanceof Problem ? error : new Problem('unreadable', String(error));
      }
    };
    attempt(() => {
      const opened = open(message);
      decoded.digest = eventDigest(message, opened);
      if (message.topic === this.ownTopic) return void decoded.orders.push(this.own(opened));
      const mappings = this.mappings.get(message.topic);
      if (!mappings) throw new Problem('invalid', `The topic ${message.topic} no longer has a mapping.`);
      for (const mapping of mappings) {
        attempt(() => {
          const mapped = applyMapping(mapping, opened, () => openKey(message));
          if (!mapped) return;
          const { content, endsRevisions } = mapped;
          decoded.orders.push({ ...parse(this.schema, content), partial: true, endsRevisions });
        });
      }
    });
    return decoded;
  }

  private own({ data }: Opened): Order<Content> {
    if (!data)
      throw new Problem('invalid', 'A tombstone names no type. To delete, send {"type", "id", "deleted": true}.');
    const content = isObject(data.value) ? { ...data.value, revision: valueAt(data.exact, ['revision']) } : data.value;
    return { ...parse(this.schema, content), partial: false, endsRevisions: false };
  }
}
