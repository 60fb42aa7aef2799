import { Injectable } from '@nestjs/common';
import {
  type EntityState,
  type FormerText,
  groupBy,
  kindOf,
  own,
  type SourceReader,
  type Sources,
  streams,
  type TypeState,
} from '#contracts';
import { digestOf } from '#contracts/digest';
import { EventStore, History } from '#event-store';
import { Database } from '#platform';
import { entityAggregate } from '../entity/entity.js';

/** Tells the translations service what there is to translate, from the event store and so without delay. */
@Injectable()
export class SourceService implements SourceReader {
  constructor(
    private readonly store: EventStore,
    private readonly database: Database,
  ) {}

  async read(type: string, ids: string[]): Promise<Sources> {
    const loaded = await this.store.loadMany([streams.type(type), ...ids.map((id) => streams.entity(type, id))]);
    const found = [...loaded.values()];
    return {
      type: (loaded.get(streams.type(type).name)?.state as TypeState | undefined) ?? null,
      entities: found.filter(({ stream }) => kindOf(stream) === 'entity').map(({ state }) => state as EntityState),
      positions: this.store.positionsOf(found),
    };
  }

  async findFormer(type: string, wanted: FormerText[]): Promise<(string | null)[]> {
    const texts = new Map<FormerText, string>();
    for (const [id, group] of groupBy(wanted, ({ id }) => id)) {
      for await (const { state } of new History(this.database, entityAggregate, streams.entity(type, id)).versions()) {
        for (const former of group) {
          const text = own(state.fields, former.field);
          if (text !== undefined && digestOf(text) === former.sourceDigest) texts.set(former, text);
        }
      }
    }
    return wanted.map((former) => texts.get(former) ?? null);
  }
}
