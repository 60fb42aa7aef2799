import { Injectable } from '@nestjs/common';
import type { ListQuery, ViewItem } from '#contracts';
import { Database } from '#platform';
import type { ServedView } from '../catalog/catalog.js';
import { cursorAfter } from './keyset.js';
import { type PageQuery, pageQuery, type Statement } from './page-query.js';

/** A ViewItem as JSON. Items go from the table to the caller without being parsed, unless they must be reshaped. */
export type ItemJson = string;

export interface Page {
  items: ItemJson[];
  nextCursor: string | null;
  total: number | undefined;
}

interface Row {
  item: ItemJson;
}

const MAX_BRIEF_IDS = 200;

/** How many rows a search walks through at first, and how many of them must match for it to walk on, in pages. */
const FIRST_WALK_PAGES = 8;
const PROMISING_PAGES = 1 / 10;
const SECOND_WALK_PAGES = 100;
const SMALLEST_PAGE = 50;

@Injectable()
export class ViewRepository {
  constructor(private readonly database: Database) {}

  async page(view: ServedView, query: ListQuery): Promise<Page> {
    const { order, page, walk, count, isRange } = pageQuery(view, query);
    const [rows, counted] = await Promise.all([
      isRange ? this.database.brief<Row>(page.text, page.values) : this.find(page, walk, query.limit + 1),
      query.total ? this.database.query<{ total: number }>(count.text, count.values) : [],
    ]);
    const items = rows.slice(0, query.limit).map(({ item }) => item);
    const nextCursor =
      rows.length > items.length ? cursorAfter(view, order, JSON.parse(items.at(-1)!) as ViewItem) : null;
    return { items, nextCursor, total: counted[0]?.total };
  }

  async byId(view: ServedView, ids: string[]): Promise<Map<string, ItemJson>> {
    const rows = await this.database[ids.length > MAX_BRIEF_IDS ? 'prepared' : 'brief']<{ id: string; item: ItemJson }>(
      `select id, item from ${view.table} where id = any($1)`,
      [ids],
    );
    return new Map(rows.map(({ id, item }) => [id, item]));
  }

  /**
   * A common word fills a page soonest by walking the view in order, and a rare one by the trigram index. The planner
   * guesses which from a sample, and a wrong guess reads the whole view. So this looks, with walks of bounded length.
   */
  private async find(page: Statement, walk: PageQuery['walk'], wanted: number): Promise<Row[]> {
    const run = ({ text, values }: Statement): Promise<Row[]> => this.database.query(text, values);
    if (!walk) return run(page);
    const pageRows = Math.max(wanted, SMALLEST_PAGE);
    const near = walk(FIRST_WALK_PAGES * pageRows);
    let rows = await this.database.prepared<Row>(near.text, near.values);
    if (rows.length < wanted && rows.length >= PROMISING_PAGES * wanted)
      rows = await run(walk(SECOND_WALK_PAGES * pageRows));
    return rows.length === wanted ? rows : run(page);
  }
}
