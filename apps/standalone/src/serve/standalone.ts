import { EntitiesModule } from '#entities';
import { Bus, createBus } from '#messaging';
import { App, type Logger, type Settings } from '#platform';
import { ProjectorModule } from '#projector';
import { QueryModule } from '#query';
import { TranslationsModule } from '#translations';
import { readDatabaseIsLost, rebuild } from '../storage/rebuild.js';
import { Storage } from '../storage/storage.js';

/** The four services in one process. They keep their own schemas, and talk through the same bus and ports. */
export async function createStandaloneApp(settings: Settings, log: Logger): Promise<App> {
  const storage = new Storage(settings, log);
  try {
    if (await readDatabaseIsLost(storage)) {
      log.warn('The read database is empty although there are events: rebuilding it');
      await rebuild(storage);
    }
  } finally {
    await storage.close();
  }
  const modules = [EntitiesModule, TranslationsModule, ProjectorModule, QueryModule];
  return App.create({ settings, log, modules, shared: [{ provide: Bus, useValue: createBus(settings, log) }] });
}
