import { App, type Logger, type Settings } from '#platform';
import { QueryModule } from './query.module.js';

/** The query service in a process of its own. */
export function createQueryApp(settings: Settings, log: Logger): Promise<App> {
  return App.create({ settings, log, modules: [QueryModule] });
}
