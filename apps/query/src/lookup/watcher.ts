import { EventEmitter, once } from 'node:events';
import type { FeedEntry } from './feed.repository.js';

/** A phrasebook.v1.WatchResponse. */
export type Notice = { reset: true; type?: string } | { type: string; ids: string[]; locales: string[] };

const IDS_IN_NOTICE = 1000;
export const MAX_WAITING_IDS = 50_000;
export const MAX_WAITING_NOTICES = 1000;

/** What one caller has yet to be told. If that grows past a bound, it is replaced by a reset, which says it all. */
export class Watcher {
  private readonly events = new EventEmitter();
  private waiting: Notice[] = [];
  private waitingIds = 0;
  private failure: { error: unknown } | undefined;

  add({ type, ids, locales }: FeedEntry): void {
    this.waitingIds += ids?.length ?? 0;
    if (this.waitingIds > MAX_WAITING_IDS || this.waiting.length >= MAX_WAITING_NOTICES) return this.reset();
    if (!ids) this.waiting.push({ reset: true, type });
    for (let start = 0; ids && start < ids.length; start += IDS_IN_NOTICE) {
      this.waiting.push({ type, locales, ids: ids.slice(start, start + IDS_IN_NOTICE) });
    }
    this.events.emit('news');
  }

  reset(): void {
    this.waiting = [{ reset: true }];
    this.waitingIds = 0;
    this.events.emit('news');
  }

  fail(error: unknown): void {
    this.failure = { error };
    this.events.emit('news');
  }

  async next(signal: AbortSignal): Promise<Notice> {
    for (; ; await once(this.events, 'news', { signal })) {
      signal.throwIfAborted();
      if (this.failure) throw this.failure.error;
      const notice = this.waiting.shift();
      if (notice && 'ids' in notice) this.waitingIds -= notice.ids.length;
      if (notice) return notice;
    }
  }
}
