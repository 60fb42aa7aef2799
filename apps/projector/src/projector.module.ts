import { Inject, Module } from '@nestjs/common';
import { Bus, Loop, type Subscription } from '#messaging';
import {
  BY_KEY,
  Database,
  Health,
  LOGGER,
  type Logger,
  openDatabase,
  type OwnedSchema,
  SETTINGS,
  type Settings,
} from '#platform';
import { READ_SCHEMA } from '#read-model';
import { ProjectionMonitor } from './projection/projection-monitor.js';
import { Projector } from './projection/projector.js';
import { tidy } from './views/tidy.js';
import { ViewBuilder } from './views/view-builder.js';

export const readSchema: OwnedSchema = { ...READ_SCHEMA, migrations: new URL('migrations/', import.meta.url) };

/** Makes every write to the read database. */
@Module({
  providers: [
    {
      provide: Database,
      inject: [SETTINGS, LOGGER],
      useFactory: (settings: Settings, log: Logger) => openDatabase(readSchema, settings, log, BY_KEY),
    },
    Projector,
    ProjectionMonitor,
    ViewBuilder,
  ],
})
export class ProjectorModule {
  private readonly loops: Loop[];
  private readonly subscription: Subscription;

  constructor(
    database: Database,
    projector: Projector,
    builder: ViewBuilder,
    bus: Bus,
    health: Health,
    monitor: ProjectionMonitor,
    @Inject(LOGGER) log: Logger,
  ) {
    health.require('the read database', () => database.query('select'));
    const builders = (['any', 'unserved'] as const).map(
      // The second loop takes only views that nothing stands in for, so that a long rebuild does not hold up a new type.
      (which) =>
        new Loop({ name: 'view builder', log, idleMs: 2000, step: (signal) => builder.buildNext(which, signal) }),
    );
    this.loops = [
      ...builders,
      new Loop({ name: 'upkeep of the views', log, idleMs: 60_000, step: () => tidy(database, log) }),
    ];
    this.subscription = bus.subscribe('projector', async (changes) => {
      const { replanned } = await monitor.observe(changes, () => projector.apply(changes));
      if (replanned) for (const loop of builders) loop.wake();
    });
  }

  onApplicationBootstrap(): void {
    for (const loop of this.loops) loop.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await Promise.all([this.subscription, ...this.loops].map((work) => work.stop()));
  }
}
