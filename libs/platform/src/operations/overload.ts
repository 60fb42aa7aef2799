import { Inject, Injectable } from '@nestjs/common';
import { Problem, type Route, type Source } from '#contracts';
import { SETTINGS, type Settings } from '../settings/index.js';
import { Metrics } from './metrics.js';

export type Queue = Source | 'views';

/** Turns requests away at the door while their database has a long queue. Work that has been let in is finished. */
@Injectable()
export class Overload {
  private readonly pools = new Map<Queue, { readonly waiting: number }>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    metrics: Metrics,
  ) {
    metrics.gauge('database_waiting', 'Callers that are waiting for a database connection.', ['pool'], () =>
      [...this.pools].map(([pool, { waiting }]) => [{ pool }, waiting]),
    );
  }

  watch(queue: Queue, pool: { readonly waiting: number }): void {
    this.pools.set(queue, pool);
  }

  /** Throws `overloaded`. Each pool counts alone, so a pile of writes does not stop reads. */
  check(queue: Queue = 'views'): void {
    if ((this.pools.get(queue)?.waiting ?? 0) < this.settings.maxQueue) return;
    throw new Problem('overloaded', 'Too many requests are waiting for the database. This one was not carried out.', {
      retryAfter: 1,
    });
  }
}

export function queueOf({ kind, path }: Route): Queue {
  if (kind === 'projected') return 'views';
  return path.startsWith('/v1/entities') || path.startsWith('/v1/types') ? 'entities' : 'translations';
}
