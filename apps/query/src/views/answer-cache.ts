import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { ServedView } from '../catalog/catalog.js';
import type { Moment } from '../catalog/read-state.js';
import type { Answer } from './answer.js';

const MAX_BYTES = 32 * 1024 * 1024;
const MAX_ANSWER_BYTES = 1024 * 1024;
const ENTRY_OVERHEAD_BYTES = 500;
const MAX_KEY_LENGTH = 1000;
const MAX_ASKED_ONCE = 4096;

/**
 * Keeps answers that are asked for more than once, until their view changes. It is consulted after the caller has been
 * authorized and the token has been waited for, so it can change neither who gets an answer nor how new that is.
 */
@Injectable()
export class AnswerCache {
  private readonly answers = new LRUCache<string, Answer & { readAt: number }>({
    maxSize: MAX_BYTES,
    maxEntrySize: MAX_ANSWER_BYTES,
    sizeCalculation: ({ body }, key) => body.length + key.length + ENTRY_OVERHEAD_BYTES,
  });
  /** A walk through a whole view must not push out the pages that are popular. */
  private readonly askedOnce = new Set<string>();
  private catalogId = '';

  /** `request` must say everything, apart from the view, that the answer depends on. */
  async get(
    { readAt, catalogId }: Moment,
    view: ServedView,
    request: string,
    make: () => Promise<Answer>,
  ): Promise<Answer> {
    if (request.length > MAX_KEY_LENGTH) return make();
    if (catalogId !== this.catalogId) this.answers.clear();
    this.catalogId = catalogId;

    const key = `${view.id} ${request}`;
    const cached = this.answers.get(key);
    if (cached && cached.readAt >= view.changedAt) return cached;

    const answer = await make();
    if (cached || this.askedOnce.delete(key)) {
      // A small Buffer is a slice of a shared pool, and would keep all of that alive.
      const body = Buffer.allocUnsafeSlow(answer.body.length).fill(answer.body);
      if (catalogId === this.catalogId) this.answers.set(key, { ...answer, body, readAt });
    } else {
      if (this.askedOnce.size >= MAX_ASKED_ONCE) this.askedOnce.clear();
      this.askedOnce.add(key);
    }
    return answer;
  }
}
