import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Problem } from '#contracts';
import { type Moment, ReadState } from '../catalog/read-state.js';
import { type FeedEntry, FeedRepository } from './feed.repository.js';
import { type Interest, localesOfInterest } from './interest.js';
import { type Notice, Watcher } from './watcher.js';

const POLL_MS = 100;
const TICKS_AT_ONCE = 20;
/** A database that is silent for this long has failed, as far as a cache that trusts the stream is concerned. */
const SILENCE_MS = 5000;
/** Longer than any query process goes on using an old catalog. */
const CATALOG_SPREADS_MS = 150;
const MAX_WATCHERS = 10_000;

/** Follows the projector's feed for all the watchers of this process, and only while there are some. */
@Injectable()
export class ChangeFeed {
  private readonly watchers = new Map<Watcher, Interest>();
  private following = false;
  /** Everything up to its tick has been passed on. */
  private seen: Moment | undefined;

  constructor(
    private readonly state: ReadState,
    private readonly feed: FeedRepository,
  ) {}

  async *watch(interest: Interest, signal: AbortSignal): AsyncIterable<Notice> {
    if (this.watchers.size >= MAX_WATCHERS) {
      throw new Problem('overloaded', `This server already has ${MAX_WATCHERS} watchers.`, { retryAfter: 5 });
    }
    const watcher = new Watcher();
    this.watchers.set(watcher, interest);
    // A reset promises that every later change will be told, so the first one waits until there is a place to go on from.
    if (this.seen) watcher.reset();
    if (!this.following) void this.follow();
    try {
      for (;;) yield await watcher.next(signal);
    } finally {
      this.watchers.delete(watcher);
    }
  }

  private async follow(): Promise<void> {
    this.following = true;
    try {
      while (this.watchers.size > 0) if (!(await this.step())) await sleep(POLL_MS);
    } catch (error) {
      for (const watcher of this.watchers.keys()) watcher.fail(error);
      this.watchers.clear();
    }
    this.seen = undefined;
    this.following = false;
  }

  /** Says whether more is waiting. */
  private async step(): Promise<boolean> {
    const { seen } = this;
    const now = await unlessSilent(this.state.refresh());
    const isNewCatalog = seen && seen.catalogId !== now.catalogId;
    if (seen?.tick === now.tick && !isNewCatalog) return false;
    // A watcher's next read may land on another process, which must not answer from a view that has been replaced.
    if (isNewCatalog) await sleep(CATALOG_SPREADS_MS);

    // The clock goes back when the database is restored. New locale settings can give any reader another view.
    const goesOn = seen && seen.tick < now.tick && isDeepStrictEqual(seen.catalog.settings, now.catalog.settings);
    const tick = Math.min(now.tick, (seen?.tick ?? 0) + TICKS_AT_ONCE);
    const entries = goesOn ? await unlessSilent(this.feed.between(seen.tick, tick)) : undefined;

    this.seen = entries ? { ...now, tick } : now;
    if (entries) for (const entry of entries) this.pass(entry, now);
    else for (const watcher of this.watchers.keys()) watcher.reset();
    return this.seen.tick < now.tick;
  }

  private pass(entry: FeedEntry, { catalog }: Moment): void {
    for (const [watcher, interest] of this.watchers) {
      const locales = localesOfInterest(interest, entry, catalog);
      if (locales.length > 0) watcher.add({ ...entry, locales });
    }
  }
}

function unlessSilent<T>(answer: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const silent = (): void => reject(new Problem('unavailable', 'The database does not answer.', { retryAfter: 1 }));
    const timer = setTimeout(silent, SILENCE_MS);
    answer.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
