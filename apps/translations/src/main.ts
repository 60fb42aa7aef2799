import { Bus, createBus } from '#messaging';
import { App, type Logger, RemoteSourcesModule, type Settings } from '#platform';
import { TranslationsModule } from './translations.module.js';

/** The translations service in a process of its own. */
export function createTranslationsApp(settings: Settings, log: Logger): Promise<App> {
  const shared = [{ provide: Bus, useValue: createBus(settings, log) }];
  return App.create({ settings, log, modules: [TranslationsModule, RemoteSourcesModule], shared });
}
