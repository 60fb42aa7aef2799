import { invalid, LIMITS, type ListQuery, type SortKey } from '#contracts';
import { orderBy, totalOrder } from '#read-model';
import type { ServedView } from '../catalog/catalog.js';
import { filterCondition, notAColumn, searchConditions } from './conditions.js';
import { afterCursor } from './keyset.js';
import { Parameters } from './parameters.js';

export interface Statement {
  text: string;
  values: unknown[];
}

export interface PageQuery {
  order: SortKey[];
  /** Selects one row more than the limit, to learn whether there is a next page. */
  page: Statement;
  count: Statement;
  /** True if the best plan does not depend on the values, so that the statement can be prepared. */
  isPlain: boolean;
}

export function pageQuery(view: ServedView, { sort = [], filters, q, cursor, limit }: ListQuery): PageQuery {
  checkSort(view, sort);
  const order = totalOrder(sort);
  const parameters = new Parameters();
  const conditions = [
    ...filters.map((filter) => filterCondition(view, filter, parameters)),
    ...searchConditions(view, q, parameters),
  ];
  const from = (): string => `from ${view.table} ${conditions.length > 0 ? `where ${conditions.join(' and ')}` : ''}`;

  const isPlain = conditions.length === 0;
  const count = { text: `select count(*) as total ${from()}`, values: [...parameters.values] };
  if (cursor) conditions.push(afterCursor(view, order, cursor, parameters));
  // A limit that is a parameter would have PostgreSQL plan the statement again for every page.
  const text = `select item ${from()} order by ${orderBy(order, view.columns)} limit ${limit + 1}`;
  return { order, page: { text, values: parameters.values }, count, isPlain };
}

function checkSort(view: ServedView, sort: SortKey[]): void {
  if (sort.length > LIMITS.sortKeys)
    throw invalid([{ path: 'sort', message: `has more than ${LIMITS.sortKeys} keys` }]);
  const unknown = sort.filter(({ name }) => name !== 'id' && !view.columns.some((column) => column.name === name));
  if (unknown.length > 0) throw invalid(unknown.map(({ name }) => ({ path: 'sort', message: notAColumn(view, name) })));
}
