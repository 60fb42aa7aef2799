import type { DynamicModule, InjectionToken } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { ViewCache } from '../cache/view-cache.js';
import { PhrasebookClient } from '../client.js';
import { Localizer, type LocalizerOptions } from '../typeorm/localizer.js';
import { log } from './log.js';

/** Attaches a `Localizer` to the application's DataSource, and provides it to every module. Needs `PhrasebookModule`. */
export class LocalizerModule {
  /** `dataSource` is the injection token of a DataSource other than the default one. */
  static forRoot({
    dataSource = DataSource,
    ...options
  }: LocalizerOptions & { dataSource?: InjectionToken }): DynamicModule {
    return {
      module: LocalizerModule,
      global: true,
      providers: [
        {
          provide: Localizer,
          inject: [dataSource, PhrasebookClient, ViewCache],
          useFactory: (source: DataSource, client: PhrasebookClient, cache: ViewCache) =>
            Localizer.attach(source, client, { onError: log, ...options, cache }),
        },
        {
          provide: Symbol('shutdown'),
          inject: [Localizer],
          useFactory: (localizer: Localizer) => ({ beforeApplicationShutdown: () => localizer.close() }),
        },
      ],
      exports: [Localizer],
    };
  }
}
