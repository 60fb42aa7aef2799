import { Injectable } from '@nestjs/common';
import type { Source } from '#contracts';
import type { Database } from '../database/database.js';
import { Health } from './health.js';
import { Metrics } from './metrics.js';
import { Overload } from './overload.js';

const GAUGES = {
  outbox_age_seconds: [
    'How long the oldest change has been waiting to be published.',
    'select extract(epoch from clock_timestamp() - recorded_at)::float8 as value from outbox order by id limit 1',
  ],
  outbox_changes: ['Changes that are waiting to be published.', 'select count(*) as value from outbox'],
  event_position: ['Rises with every event that is stored.', 'select last_value as value from event_positions'],
} as const;

/** Gives an event store its readiness check, its bound on waiting requests and its metrics. */
@Injectable()
export class StoreMonitor {
  constructor(
    private readonly health: Health,
    private readonly overload: Overload,
    private readonly metrics: Metrics,
  ) {}

  watch(source: Source, database: Database): void {
    this.health.require(`the ${source} database`, () => database.query('select'));
    this.overload.watch(source, database);
    for (const [name, [help, query]] of Object.entries(GAUGES)) {
      this.metrics.gauge(name, help, ['source'], async () => {
        const [row] = await database.query<{ value: number }>(query);
        return [[{ source }, row?.value ?? 0]];
      });
    }
  }
}
