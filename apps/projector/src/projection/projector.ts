import { Injectable } from '@nestjs/common';
import { type Change, groupBy, laneKey, mergePositions, type Positions, sourceOf } from '#contracts';
import { Database, type Sql } from '#platform';
import type { Inputs, Tally, View } from '#read-model';
import { advanceClock, type FeedEntry } from '../clock.js';
import { loadEntities } from '../inputs/load-inputs.js';
import { storeInputs } from '../inputs/store-inputs.js';
import { lockCatalog, lockForProjecting } from '../locks.js';
import { replan } from '../views/replan.js';
import { refreshViews } from './refresh-views.js';
import { splitBatch } from './split-batch.js';

@Injectable()
export class Projector {
  constructor(private readonly database: Database) {}

  /** Resolves once the changes are committed to the views, or to the plan for views that are yet to be built. */
  async apply(changes: Change[]): Promise<{ replanned: boolean }> {
    if (changes.length === 0) return { replanned: false };
    const parts = splitBatch(changes).map((part) => this.project(part));
    // A failed batch is tried again, which must not begin while a part of it is still running.
    await Promise.allSettled(parts);
    const replanned = (await Promise.all(parts)).includes(true);

    if (replanned) {
      await this.database.transaction(async (sql) => {
        await lockCatalog(sql);
        advanceClock(sql, { feed: await replan(sql), progress: progressOf(changes), catalogChanged: true });
      });
    }
    return { replanned };
  }

  /** Returns whether the plan of the views may have to change. */
  private project(changes: Change[]): Promise<boolean> {
    return this.database.pipeline(async (sql) => {
      lockForProjecting(
        sql,
        changes.map(({ lane }) => lane),
      );
      const views = await viewsOf(sql, changes);
      const coverage = new Map<number, Tally>();
      const feed: FeedEntry[] = [];
      // The entities are asked for behind the statements that store them, and so come back as they are now.
      const [touches, entities] = await Promise.all([storeInputs(sql, changes), entitiesOf(sql, changes)]);
      for (const [type, ofType] of groupBy(touches, ({ type }) => type)) {
        const entry = await refreshViews(sql, type, views.get(type) ?? [], ofType, entities.get(type)!, coverage);
        if (entry) feed.push(entry);
      }
      // Progress tells readers that they can go ahead, so it must not get there before the plan does.
      const needsPlan = changes.some((change) => mayChangePlan(change, views));
      advanceClock(sql, { feed, coverage, progress: needsPlan ? {} : progressOf(changes) });
      return needsPlan;
    });
  }
}

function progressOf(changes: Change[]): Positions {
  return mergePositions(changes.map(({ kind, lane, position }) => ({ [laneKey(sourceOf(kind), lane)]: position })));
}

async function viewsOf(sql: Sql, changes: Change[]): Promise<Map<string, View[]>> {
  const types = new Set(changes.flatMap((change) => (change.kind === 'locales' ? [] : [change.state.type])));
  const views = await sql.prepared<View>(
    `select id, status, definition from views where type = any($1) and status <> 'retired'`,
    [[...types]],
  );
  return groupBy(views, ({ definition }) => definition.type);
}

async function entitiesOf(sql: Sql, changes: Change[]): Promise<Map<string, Map<string, Inputs>>> {
  const states = changes.flatMap(({ kind, state }) => (kind === 'entity' || kind === 'translation' ? [state] : []));
  const loading = [...groupBy(states, ({ type }) => type)].map(
    async ([type, ofType]) => [type, await loadEntities(sql, type, [...new Set(ofType.map(({ id }) => id))])] as const,
  );
  return new Map(await Promise.all(loading));
}

/** Judged from the message alone, not from whether it was news, so that a repeat finishes what a crash interrupted. */
function mayChangePlan(change: Change, views: Map<string, View[]>): boolean {
  if (change.kind === 'type' || change.kind === 'locales') return true;
  const [locale, mayHaveLeftOne] =
    change.kind === 'entity'
      ? [change.state.sourceLocale, change.version > 1 && change.changed.includes('sourceLocale')]
      : [change.state.locale, change.state.deleted];
  return (
    mayHaveLeftOne ||
    !views.get(change.state.type)?.some((view) => view.definition.locale === locale && view.status !== 'leaving')
  );
}
