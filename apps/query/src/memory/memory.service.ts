import { Injectable } from '@nestjs/common';
import {
  authorize,
  type Caller,
  checkText,
  type FieldOptions,
  groupBy,
  own,
  type Suggestion,
  type SuggestionQuery,
  type Suggestions,
  type WorkItem,
} from '#contracts';
import { digestOf } from '#contracts/digest';
import type { Catalog } from '../catalog/catalog.js';
import { ReadState } from '../catalog/read-state.js';
import type { Reader } from '../views/view.service.js';
import { probesOf, scopeOf } from './memory-scope.js';
import { MemoryRepository, type Pair } from './memory.repository.js';
import { createScorer } from './similarity.js';

const MIN_SCORE = 0.5;
/** Each search reads a bounded number of entities, so close matches get one to themselves. */
const THRESHOLDS = [0.85, 0.65, 0.45];

/** The translation memory is the live translations themselves: there is no second copy to keep in step. */
@Injectable()
export class MemoryService {
  constructor(
    private readonly state: ReadState,
    private readonly memory: MemoryRepository,
  ) {}

  async suggest(query: SuggestionQuery, { caller, positions, signal }: Reader): Promise<Suggestions> {
    const { text, to, limit } = query;
    authorize(caller, 'translate', { locale: to });
    const read = async ({ catalog }: { catalog: Catalog }): Promise<Suggestions> => {
      const from = query.from ?? catalog.settings.default;
      const scope = scopeOf(catalog, caller, from, to);
      const probes = probesOf(catalog, scope, text, positions);
      const [digest, scoreOf] = [digestOf(text), createScorer(text, from)];
      const found = new Map<string, Suggestion>();
      const add = (pairs: Pair[]): void => {
        for (const pair of pairs) {
          const { type, id, field, target } = pair;
          const [options, source] = [optionsOf(catalog, pair), pair.source ?? text];
          const key = `${pair.digest} ${target}`;
          if (!options || found.has(key)) continue;
          const score = pair.digest === digest ? 1 : scoreOf(source, options.format ?? 'text');
          if (score >= MIN_SCORE) found.set(key, { source, target, score, type, id, field });
        }
      };

      add(mostUsedFirst(await this.memory.exact(scope, [digest])));
      for (const threshold of THRESHOLDS) {
        if (found.size < limit) add(await this.memory.alike(scope, probes, text, threshold));
      }
      return { items: [...found.values()].sort((a, b) => b.score - a.score).slice(0, limit) };
    };
    return this.state.read(positions, read, signal);
  }

  /** Gives each item the usual translation of its source text elsewhere, if that would pass the checks here. */
  async addMatches(catalog: Catalog, caller: Caller, type: string, locale: string, items: WorkItem[]): Promise<void> {
    for (const [from, group] of groupBy(items, ({ sourceLocale }) => sourceLocale)) {
      const digests = [...new Set(group.map(({ sourceDigest }) => sourceDigest))];
      const pairs = await this.memory.exact(scopeOf(catalog, caller, from, locale), digests);
      const byDigest = groupBy(mostUsedFirst(pairs.filter((pair) => optionsOf(catalog, pair))), ({ digest }) => digest);

      for (const item of group) {
        const { id, field, format, maxLength } = item;
        const subject = { field, options: { format, maxLength }, locale, source: { text: item.source, locale: from } };
        const isOther = (pair: Pair): boolean => pair.type !== type || pair.id !== id || pair.field !== field;
        const targets = new Set(
          byDigest
            .get(item.sourceDigest)
            ?.filter(isOther)
            .map(({ target }) => target),
        );
        const match = [...targets].find((text) => checkText({ ...subject, text }).errors.length === 0);
        if (match !== undefined) item.match = match;
      }
    }
  }
}

/** `undefined` for a field that its type has dropped. */
function optionsOf(catalog: Catalog, { type, field }: Pair): FieldOptions | undefined {
  return own(catalog.type(type).fields, field);
}

function mostUsedFirst(pairs: Pair[]): Pair[] {
  const uses = groupBy(pairs, ({ digest, target }) => `${digest} ${target}`);
  return [...uses]
    .sort(([a, usesA], [b, usesB]) => usesB.length - usesA.length || (a < b ? -1 : 1))
    .flatMap(([, all]) => all);
}
