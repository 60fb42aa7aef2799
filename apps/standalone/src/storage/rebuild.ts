import { setTimeout as sleep } from 'node:timers/promises';
import { entitiesAggregates, entitiesSchema } from '#entities';
import { foldAll } from '#event-store';
import { SNAPSHOT } from '#platform';
import { isBlank, readSchema, reloadInputs, type StreamReader, ViewBuilder } from '#projector';
import { translationsAggregates, translationsSchema } from '#translations';
import type { Storage } from './storage.js';

export const EVENT_STORES = [
  { schema: entitiesSchema, aggregates: entitiesAggregates },
  { schema: translationsSchema, aggregates: translationsAggregates },
];

/** Recreates the read database from the events. Running projectors share the building of the views. */
export async function rebuild(storage: Storage): Promise<{ streams: number; views: number }> {
  const readers: StreamReader[] = [];
  for (const { schema, aggregates } of EVENT_STORES) {
    const store = await storage.open(schema);
    readers.push((consume) => store.transaction((sql) => consume(foldAll(sql, aggregates)), SNAPSHOT));
  }
  const database = await storage.open(readSchema);
  const streams = await reloadInputs(database, readers);

  const builder = new ViewBuilder(database, storage.log);
  for (;;) {
    await builder.buildNext('any');
    const { building, live } = await builder.count();
    if (building === 0) return { streams, views: live };
    await sleep(100);
  }
}

/** Whether events have been published that a blank read database will therefore never be sent. */
export async function readDatabaseIsLost(storage: Storage): Promise<boolean> {
  const store = await storage.open(entitiesSchema);
  if (!(await isBlank(await storage.open(readSchema)))) return false;
  return (
    (
      await store.query(
        'select from streams where not exists (select from outbox where outbox.stream = streams.stream) limit 1',
      )
    ).length > 0
  );
}
