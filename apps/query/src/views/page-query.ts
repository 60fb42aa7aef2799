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
  /** For a search in an order that has an index: as much of the page as lies within the next rows of that order. */
  walk: ((rows: number) => Statement) | undefined;
  count: Statement;
  /** True if the page is one range of an index, whatever the values, so that the statement can be prepared. */
  isRange: boolean;
}

export function pageQuery(view: ServedView, { sort = [], filters, q, cursor, limit }: ListQuery): PageQuery {
  checkSort(view, sort);
  const order = totalOrder(sort);
  const parameters = new Parameters();
  const filtered = filters.map((filter) => filterCondition(view, filter, parameters));
  const searched = searchConditions(view, q, parameters);
  const from = (...conditions: string[]): string => `from ${view.table} ${where(conditions)}`;
  const count = { text: `select count(*) as total ${from(...filtered, ...searched)}`, values: [...parameters.values] };

  const after = cursor ? [afterCursor(view, order, cursor, parameters)] : [];
  const inOrder = `order by ${orderBy(order, view.columns)}`;
  // A limit that is a parameter would have PostgreSQL plan the statement again for every page.
  const select = (rest: string): Statement => ({
    text: `select item ${rest} ${inOrder} limit ${limit + 1}`,
    values: parameters.values,
  });
  const matches = from(...filtered, ...searched, ...after);
  const isRange = filters.length === 0 && view.hasIndex(order);
  if (!isRange || searched.length === 0) return { order, count, page: select(matches), walk: undefined, isRange };

  return {
    order,
    count,
    // "offset 0" hides the order and the limit from the planner, which would otherwise walk on.
    page: select(`from (select * ${matches} offset 0) as found`),
    walk: (rows) => select(`from (select * ${from(...after)} ${inOrder} limit ${rows}) as near ${where(searched)}`),
    isRange: false,
  };
}

function where(conditions: string[]): string {
  return conditions.length > 0 ? `where ${conditions.join(' and ')}` : '';
}

function checkSort(view: ServedView, sort: SortKey[]): void {
  if (sort.length > LIMITS.sortKeys)
    throw invalid([{ path: 'sort', message: `has more than ${LIMITS.sortKeys} keys` }]);
  const unknown = sort.filter(({ name }) => name !== 'id' && !view.columns.some((column) => column.name === name));
  if (unknown.length > 0) throw invalid(unknown.map(({ name }) => ({ path: 'sort', message: notAColumn(view, name) })));
}
