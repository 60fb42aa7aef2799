import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  authorize,
  type FieldOptions,
  invalid,
  LIMITS,
  Name,
  quote,
  Text,
  type TypeState,
  type WorkItem,
  type Worklist,
  type WorklistQuery,
} from '#contracts';
import { decodeCursor, encodeCursor } from '#contracts/cursor';
import type { Catalog } from '../catalog/catalog.js';
import { ReadState } from '../catalog/read-state.js';
import { MemoryService } from '../memory/memory.service.js';
import type { Reader } from '../views/view.service.js';
import { createItemSearch } from './item-search.js';
import { toWorkItem } from './work-items.js';
import { searchesDrafts, type WorkFilter, type WorkScan } from './work-query.js';
import { workViewOf } from './work-view.js';
import { WorkRepository } from './work.repository.js';

/** The id and the field of the last item that was looked at. */
const Position = z.tuple([Text, Name]);
type Position = z.output<typeof Position>;

/** A search that has read this many entities ends its page early, so that no request runs on without bound. */
const MAX_EXAMINED = 10_000;

@Injectable()
export class WorkService {
  constructor(
    private readonly state: ReadState,
    private readonly work: WorkRepository,
    private readonly memory: MemoryService,
  ) {}

  /** Items come in the order of their ids, and then of the type's fields. */
  async list(type: string, query: WorklistQuery, reader: Reader): Promise<Worklist> {
    const { locale, cursor, limit } = query;
    authorize(reader.caller, 'translate', { type, locale });
    const after = cursor ? decodeCursor(cursor, Position) : undefined;
    const read = async ({ catalog }: { catalog: Catalog }): Promise<Worklist> => {
      const fields = fieldsOf(catalog.type(type), query);
      const scan = await this.plan(catalog, type, query, reader);
      const hasNone = scan.isStandIn && scan.state?.includes('missing') === false;
      const { items, last } = hasNone ? { items: [] } : await this.fill(scan, fields, after, limit);
      if (query.memory) await this.memory.addMatches(catalog, reader.caller, type, locale, items);
      return { locale, items, nextCursor: last ? encodeCursor(last) : null };
    };
    return this.state.read(reader.positions, read, reader.signal);
  }

  /** A whole list, one page at a time. There is always a first page, though it may be empty. */
  async *pages(type: string, filter: WorkFilter & { locale: string }, reader: Reader): AsyncGenerator<WorkItem[]> {
    let cursor: string | undefined;
    do {
      const page = await this.list(type, { ...filter, limit: LIMITS.pageItems, cursor, memory: false }, reader);
      yield page.items;
      cursor = page.nextCursor ?? undefined;
    } while (cursor);
  }

  private async plan(catalog: Catalog, type: string, query: WorklistQuery, { positions }: Reader): Promise<WorkScan> {
    const { locale, state, field } = query;
    const q = query.q?.trim();
    const sourceLocales = q ? await this.work.sourceLocales(type, catalog.locales(type)) : [];
    const sourceViews = sourceLocales.map((source) => catalog.exactly(type, source, positions));
    return { ...workViewOf(catalog, type, locale, positions), state, field, q, sourceViews };
  }

  private async fill(
    scan: WorkScan,
    fields: [string, FieldOptions][],
    after: Position | undefined,
    limit: number,
  ): Promise<{ items: WorkItem[]; last?: Position | undefined }> {
    const { locale, state, q } = scan;
    const isFound = q ? createItemSearch(q, locale, searchesDrafts(scan)) : () => true;
    const items: WorkItem[] = [];
    // The first entity may have had all its items on the page before, and one more tells whether there is a next page.
    for (let examined = 0, size = limit + 2; ; size = Math.max(size, LIMITS.pageItems)) {
      const entities = await this.work.entities(scan, after?.[0] ?? '', size);
      for (const work of entities) {
        const seen = work.entity.id === after?.[0] ? fields.findIndex(([name]) => name === after?.[1]) + 1 : 0;
        for (const [field, options] of fields.slice(seen)) {
          const item = toWorkItem(work, locale, field, options);
          if (!item || state?.includes(item.state) === false || !isFound(item)) continue;
          if (items.length === limit) return { items, last: [items.at(-1)!.id, items.at(-1)!.field] };
          items.push(item);
        }
      }
      if (entities.length < size || fields.length === 0) return { items };
      after = [entities.at(-1)!.entity.id, fields.at(-1)![0]];
      if ((examined += size) >= MAX_EXAMINED) return { items, last: after };
    }
  }
}

function fieldsOf({ type, fields }: TypeState, { field, q }: WorkFilter): [string, FieldOptions][] {
  if (field !== undefined && !Object.hasOwn(fields, field))
    throw invalid([{ path: 'field', message: `${quote(field)} is not a field of the type ${type}` }]);
  return Object.entries(fields).filter(
    ([name, { search = true }]) => name === (field ?? name) && (search || !q?.trim()),
  );
}
