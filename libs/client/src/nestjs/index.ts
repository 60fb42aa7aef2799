import { type DynamicModule, type FactoryProvider, type Provider } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { type CacheOptions, ViewCache } from '../cache/view-cache.js';
import { PhrasebookClient } from '../client.js';
import type { ClientOptions } from '../options.js';
import { LocaleInterceptor } from './locale.interceptor.js';
import { log } from './log.js';
import { type LocaleOptions, RequestLocale } from './request-locale.js';

export interface PhrasebookModuleOptions extends ClientOptions, LocaleOptions {
  cache?: CacheOptions | undefined;
}

const OPTIONS = Symbol('PhrasebookModuleOptions');

/** Runs each request in its locale, and provides `PhrasebookClient` and `ViewCache` to every module. */
export class PhrasebookModule {
  static forRoot(options: PhrasebookModuleOptions): DynamicModule {
    return PhrasebookModule.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync({
    imports,
    ...factory
  }: Pick<DynamicModule, 'imports'> &
    Pick<FactoryProvider<PhrasebookModuleOptions>, 'useFactory' | 'inject'>): DynamicModule {
    return {
      module: PhrasebookModule,
      global: true,
      imports,
      providers: [{ provide: OPTIONS, ...factory }, ...providers],
      exports: [PhrasebookClient, ViewCache],
    };
  }
}

const providers: Provider[] = [
  {
    provide: PhrasebookClient,
    inject: [OPTIONS],
    useFactory: (options: PhrasebookModuleOptions) => new PhrasebookClient(options),
  },
  {
    provide: ViewCache,
    inject: [PhrasebookClient, OPTIONS],
    useFactory: (client: PhrasebookClient, { cache }: PhrasebookModuleOptions) =>
      new ViewCache(client, { onError: log, ...cache }),
  },
  {
    provide: APP_INTERCEPTOR,
    inject: [OPTIONS],
    useFactory: (options: PhrasebookModuleOptions) => new LocaleInterceptor(new RequestLocale(options)),
  },
  {
    provide: Symbol('shutdown'),
    inject: [PhrasebookClient],
    useFactory: (client: PhrasebookClient) => ({ onApplicationShutdown: () => client.close() }),
  },
];
