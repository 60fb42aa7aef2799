import { Injectable } from '@nestjs/common';
import type { ListQuery, ViewItem } from '#contracts';
import { Database } from '#platform';
import type { ServedView } from '../catalog/catalog.js';
import { cursorAfter } from './keyset.js';
import { pageQuery } from './page-query.js';

/** A ViewItem as JSON. Items go from the table to the caller without being parsed, unless they must be reshaped. */
export type ItemJson = string;

export interface Page {
  items: ItemJson[];
  nextCursor: string | null;
  total: number | undefined;
}

@Injectable()
export class ViewRepository {
  constructor(private readonly database: Database) {}

  async page(view: ServedView, query: ListQuery): Promise<Page> {
    const { order, page, count, isPlain } = pageQuery(view, query);
    const [rows, counted] = await Promise.all([
      this.database[isPlain ? 'prepared' : 'query']<{ item: ItemJson }>(page.text, page.values),
      query.total ? this.database.query<{ total: number }>(count.text, count.values) : [],
    ]);
    const items = rows.slice(0, query.limit).map(({ item }) => item);
    const nextCursor =
      rows.length > items.length ? cursorAfter(view, order, JSON.parse(items.at(-1)!) as ViewItem) : null;
    return { items, nextCursor, total: counted[0]?.total };
  }

  async byId(view: ServedView, ids: string[]): Promise<Map<string, ItemJson>> {
    const rows = await this.database.prepared<{ id: string; item: ItemJson }>(
      `select id, item from ${view.table} where id = any($1)`,
      [ids],
    );
    return new Map(rows.map(({ id, item }) => [id, item]));
  }
}
