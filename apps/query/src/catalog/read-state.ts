import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { hasReached, LIMITS, type Positions, Problem } from '#contracts';
import { Database } from '#platform';
import { Catalog, type CatalogRows, NotBuiltYet } from './catalog.js';

/** How far the read database had come at one moment. */
export interface Moment {
  tick: number;
  progress: Positions;
  catalog: Catalog;
  catalogId: string;
  readAt: number;
}

/** How old a Moment may be for a reader without a token. */
const FRESH_MS = 100;
const FIRST_POLL_MS = 3;
const MAX_POLL_MS = 50;
const MAX_WAITING = 10_000;
const UNDEFINED_TABLE = '42P01';

/** The feed keeps more than this, and reading more of it would cost more than it saves. */
const FEED_REACH = { ms: 60_000, ticks: 1000 };

interface Clock {
  tick: number;
  progress: Positions;
  catalog: string;
  /** Only if the catalog has changed. */
  rows: CatalogRows | null;
  changed: { type: string; locale: string }[];
}

// One statement, so that the progress, the catalog and the changes are of one snapshot.
const READ_CLOCK = `
  select tick, progress, catalog,
    case when catalog is distinct from $1 then json_build_object(
      'definitions', array(select row_to_json(definitions) from definitions order by stream),
      'views', array(select row_to_json(views) from views where status <> 'retired' order by locale)) end as rows,
    (select coalesce(json_agg(changed), '[]') from (
      select distinct type, unnest(locales) as locale from feed where tick between $2 and $2 + ${FEED_REACH.ticks}) as changed
    ) as changed
  from clock`;

/**
 * Follows the read database by asking it, and only while there are readers. Unlike LISTEN, that works on a replica,
 * and it costs one query however many readers are waiting.
 */
@Injectable()
export class ReadState {
  private moment: Moment | undefined;
  private refreshing: Promise<Moment> | undefined;
  private polling: Promise<Moment> | undefined;
  private pollMs = FIRST_POLL_MS;
  private waiting = 0;

  constructor(private readonly database: Database) {}

  /**
   * Runs `work` once the views show the writes that `token` names. It runs again if the view that it needs is not
   * built yet or has just been replaced, so it must do nothing but read.
   */
  async read<T>(token: Positions | undefined, work: (moment: Moment) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const started = performance.now();
    let moment = this.moment && started - this.moment.readAt < FRESH_MS ? this.moment : await this.refresh();
    for (let tries = 0; ; tries++) {
      try {
        if (!token || hasReached(moment.progress, token)) return await work(moment);
      } catch (error) {
        const isUnknownToOldCatalog =
          error instanceof Problem && error.code === 'type_not_found' && moment.readAt < started && tries === 0;
        if (!(error instanceof NotBuiltYet || isUnknownToOldCatalog || isMissingTable(error))) throw error;
      }
      signal?.throwIfAborted();
      if (performance.now() - started >= LIMITS.tokenWaitMs) throw viewsBehind();
      if (tries === 0) this.pollMs = FIRST_POLL_MS;
      moment = await this.wait(tries === 0 && !this.polling ? this.refresh() : this.poll());
    }
  }

  refresh(): Promise<Moment> {
    return (this.refreshing ??= this.load().finally(() => (this.refreshing = undefined)));
  }

  /** Asks often at first, when a write is likely to be a moment away, and less often as the wait goes on. */
  private poll(): Promise<Moment> {
    return (this.polling ??= sleep(Math.floor(this.pollMs))
      .then(() => this.refresh())
      .finally(() => {
        this.polling = undefined;
        this.pollMs = Math.min(this.pollMs * 1.15, MAX_POLL_MS);
      }));
  }

  private async wait(next: Promise<Moment>): Promise<Moment> {
    this.waiting++;
    try {
      if (this.waiting <= MAX_WAITING) return await next;
      next.catch(() => {});
      throw new Problem('overloaded', 'Too many readers are waiting for the views to catch up.', { retryAfter: 1 });
    } finally {
      this.waiting--;
    }
  }

  private async load(): Promise<Moment> {
    const readAt = performance.now();
    const last = this.moment;
    const [clock] = await this.database
      .prepared<Clock>(READ_CLOCK, [last?.catalogId, last && last.tick + 1])
      .catch((error: unknown) => {
        if (isMissingTable(error)) return [];
        throw error;
      });
    if (!clock)
      throw new Problem('unavailable', 'The read database is not set up yet: start the projector.', { retryAfter: 1 });
    const catalog = clock.rows ? new Catalog(clock.rows) : last!.catalog;
    if (last && clock.tick !== last.tick) {
      const isInReach =
        clock.tick > last.tick && clock.tick - last.tick <= FEED_REACH.ticks && readAt - last.readAt < FEED_REACH.ms;
      catalog.markChanged(readAt, isInReach ? clock.changed : undefined);
    }
    return (this.moment = { tick: clock.tick, progress: clock.progress, catalog, catalogId: clock.catalog, readAt });
  }
}

function isMissingTable(error: unknown): boolean {
  return (error as { code?: string }).code === UNDEFINED_TABLE;
}

function viewsBehind(): Problem {
  const detail = `The views did not catch up within ${LIMITS.tokenWaitMs / 1000} s. Try again, or read without a Consistency-Token.`;
  return new Problem('views_behind', detail, { retryAfter: 1 });
}
