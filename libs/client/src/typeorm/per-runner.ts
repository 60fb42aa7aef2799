import type { QueryRunner } from 'typeorm';

/** TypeORM raises one event for each entity, all in one tick. This gathers them, to be handled with one query. */
export function perRunner<Item>(
  handle: (runner: QueryRunner, items: Item[]) => Promise<void>,
): (runner: QueryRunner, item: Item) => Promise<void> {
  const open = new WeakMap<QueryRunner, { items: Item[]; done: Promise<void> }>();
  return (runner, item) => {
    let batch = open.get(runner);
    if (!batch) {
      const items: Item[] = [];
      const done = Promise.resolve().then(() => {
        open.delete(runner);
        return handle(runner, items);
      });
      open.set(runner, (batch = { items, done }));
    }
    batch.items.push(item);
    return batch.done;
  };
}
