import { Injectable } from '@nestjs/common';
import { mergePositions, parseTokens, type Positions, type TranslationState } from '#contracts';
import { type Command, EventStore } from '#event-store';
import { Database, type Sql } from '#platform';
import { LocaleQuota } from '../locales/locale-quota.js';
import { translationAggregate, type TranslationEvent } from '../translation/translation.js';
import { ChunkPlanner, type PlannedEvent } from './chunk-planner.js';
import { type ClaimedJob, READING_SHARE } from './job.js';
import { JobRepository } from './job.repository.js';
import { storeNotes } from './notes.js';
import { Report } from './report.js';
import { type Group, nextChunk, placeOf } from './staged-units.js';

/** Someone wrote to a translation between the plan and its commit. */
class LostRace extends Error {}

/** The second phase of a job. Each chunk's events commit together with its notes and the job's checkpoint. */
@Injectable()
export class UnitApplier {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly jobs: JobRepository,
    private readonly planner: ChunkPlanner,
    private readonly quota: LocaleQuota,
  ) {}

  async applyNext(job: ClaimedJob): Promise<ClaimedJob> {
    const { id, request, checkpoint } = job;
    // Here and not after the commit, so that a crash in between cannot skip it.
    if (!request.options.dryRun) await this.quota.admit(checkpoint.locales);
    let groups = await nextChunk(this.database, id, checkpoint.after);
    if (groups.length === 0) {
      return this.jobs.save(this.database, { ...job, phase: 'done', checkpoint: { ...checkpoint, progress: 1 } });
    }
    for (;;) {
      try {
        return await this.apply(job, groups);
      } catch (error) {
        if (!(error instanceof LostRace)) throw error;
        // A smaller chunk is planned sooner and meets fewer writers.
        groups = groups.slice(0, Math.ceil(groups.length / 2));
      }
    }
  }

  private async apply(job: ClaimedJob, groups: Group[]): Promise<ClaimedJob> {
    const { options, ...origin } = job.request;
    const { checkpoint } = job;
    const report = new Report(checkpoint.counts);
    const all = groups.flat();
    const units = all.filter((unit) => {
      const isSurplus = placeOf(unit).stream === checkpoint.after.stream;
      if (isSurplus)
        report.left(unit, 'refused', 'too_large', 'The file holds more for this id than a translation can.');
      return !isSurplus;
    });
    const { events, positions } = await this.planner.plan(job, units, report);

    const record = async (sql: Sql, written: Positions): Promise<ClaimedJob> => {
      const saved = await this.jobs.save(sql, {
        ...job,
        checkpoint: {
          progress: READING_SHARE + ((1 - READING_SHARE) * report.decided) / report.counts.units,
          counts: report.counts,
          after: placeOf(all.at(-1)!),
          positions: mergePositions([checkpoint.positions, positions, written]),
          locales: [...new Set([...checkpoint.locales, ...events.map(({ locale }) => locale)])],
        },
      });
      await storeNotes(sql, job.id, report.notes);
      return saved;
    };
    if (options.dryRun || events.length === 0) return this.database.transaction((sql) => record(sql, {}));

    const write = { aggregate: translationAggregate, commands: events.map(toCommand), present: () => undefined };
    return this.store.atomically({ ...origin, door: 'import' }, async (context, sql) =>
      record(sql, parseTokens((await this.store.execute(write, context)).token)),
    );
  }
}

function toCommand({ stream, version, event }: PlannedEvent): Command<TranslationState, TranslationEvent> {
  return {
    stream,
    decide: (current) => {
      if (current.version !== version) throw new LostRace();
      return { event };
    },
  };
}
