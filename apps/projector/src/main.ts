import { Bus, createBus } from '#messaging';
import { App, type Logger, type Settings } from '#platform';
import { ProjectorModule } from './projector.module.js';

/** The projector in a process of its own. */
export function createProjectorApp(settings: Settings, log: Logger): Promise<App> {
  return App.create({
    settings,
    log,
    modules: [ProjectorModule],
    shared: [{ provide: Bus, useValue: createBus(settings, log) }],
  });
}
