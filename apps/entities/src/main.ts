import { Bus, createBus } from '#messaging';
import { App, type Logger, RemoteLocalesModule, type Settings } from '#platform';
import { EntitiesModule } from './entities.module.js';

/** The entities service in a process of its own. */
export function createEntitiesApp(settings: Settings, log: Logger): Promise<App> {
  const shared = [{ provide: Bus, useValue: createBus(settings, log) }];
  return App.create({ settings, log, modules: [EntitiesModule, RemoteLocalesModule], shared });
}
