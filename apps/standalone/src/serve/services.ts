import type { App, Logger, Settings } from '#platform';

type CreateApp = (settings: Settings, log: Logger) => Promise<App>;

/** A process loads the code of only those services that it runs. */
const LOADERS = {
  entities: async () => (await import('#entities')).createEntitiesApp,
  translations: async () => (await import('#translations')).createTranslationsApp,
  projector: async () => (await import('#projector')).createProjectorApp,
  query: async () => (await import('#query')).createQueryApp,
} satisfies Record<string, () => Promise<CreateApp>>;

export type ServiceName = keyof typeof LOADERS;

export const SERVICE_NAMES = Object.keys(LOADERS);

/** One service, or else all four. */
export async function createApp(service: ServiceName | undefined, settings: Settings, log: Logger): Promise<App> {
  const create = service ? await LOADERS[service]() : (await import('./standalone.js')).createStandaloneApp;
  return create(settings, log);
}
