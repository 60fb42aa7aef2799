import { z } from 'zod';
import { type SortKey, Text, type ViewItem } from '#contracts';
import { decodeCursor, encodeCursor, invalidCursor } from '#contracts/cursor';
import type { ServedView } from '../catalog/catalog.js';
import type { Parameters } from './parameters.js';

// A cursor names its order and holds the keys of the last item, so it outlives any change to the view, and a rebuild.
const Position = z.array(z.union([Text, z.number(), z.null()]));

function nameOf(order: SortKey[]): string {
  return order.map(({ name, descending }) => (descending ? `-${name}` : name)).join();
}

export function cursorAfter(view: ServedView, order: SortKey[], item: ViewItem): string {
  const keys = view.keysOf(item);
  const keyOf = ({ name }: SortKey): unknown =>
    name === 'id' ? item.id : keys[view.columns.findIndex((column) => column.name === name)];
  return encodeCursor([nameOf(order), ...order.map(keyOf)]);
}

interface Run {
  descending: boolean;
  columns: string[];
  values: string[];
}

/** The condition for the rows after a cursor. Keys that run the same way make one row comparison, which an index can start from. */
export function afterCursor(view: ServedView, order: SortKey[], cursor: string, parameters: Parameters): string {
  const [orderName, ...keys] = decodeCursor(cursor, Position);
  if (orderName !== nameOf(order) || keys.length !== order.length) throw invalidCursor();

  const runs: Run[] = [];
  order.forEach(({ name, descending }, index) => {
    if (runs.at(-1)?.descending !== descending) runs.push({ descending, columns: [], values: [] });
    const run = runs.at(-1)!;
    const column = view.columns.find((column) => column.name === name);
    const nothing = column?.sqlType === 'float8' ? 0 : '';
    const key = keys[index];
    if (typeof key !== typeof nothing && !(column && key === null)) throw invalidCursor();
    run.columns.push(...(column ? [column.missing, column.value] : ['id']));
    run.values.push(...(column ? [key === null, key ?? nothing] : [key]).map((value) => parameters.add(value)));
  });

  return runs.reduceRight((rest, { descending, columns, values }) => {
    const compare = (orEqual: string): string =>
      `(${columns.join(', ')}) ${descending ? '<' : '>'}${orEqual} (${values.join(', ')})`;
    return rest ? `${compare('=')} and (${compare('')} or (${rest}))` : compare('');
  }, '');
}
