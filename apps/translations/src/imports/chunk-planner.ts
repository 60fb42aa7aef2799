import { Injectable } from '@nestjs/common';
import {
  groupBy,
  mergePositions,
  type Positions,
  Problem,
  SourceReader,
  type StreamId,
  streams,
  type TranslationState,
} from '#contracts';
import { EventStore } from '#event-store';
import type { Subjects } from '../translation/subjects.js';
import { TranslationReader } from '../translation/translation-reader.js';
import type { TranslationEvent } from '../translation/translation.js';
import { TranslationService } from '../translation/translation.service.js';
import { checkIds } from './check-ids.js';
import type { Job } from './job.js';
import { planTranslation } from './plan-translation.js';
import type { Report } from './report.js';
import type { Group } from './staged-units.js';
import type { Standing } from './standing.js';
import type { StagedUnit } from './unit.js';

/** An event that is right for as long as its stream stays at `version`. */
export interface PlannedEvent {
  stream: StreamId;
  locale: string;
  version: number;
  event: TranslationEvent;
}

export interface Plan {
  events: PlannedEvent[];
  /** Covers all that the plan rests on. */
  positions: Positions;
}

/** Works out what a chunk of units would do. It writes nothing and holds no lock, so it is the whole of a dry run. */
@Injectable()
export class ChunkPlanner {
  constructor(
    private readonly store: EventStore,
    private readonly sources: SourceReader,
    private readonly reader: TranslationReader,
    private readonly translations: TranslationService,
  ) {}

  async plan({ request, checkpoint }: Job, all: StagedUnit[], report: Report): Promise<Plan> {
    const subjects = await this.loadSubjects(all, report);
    if (!subjects) return { events: [], positions: {} };
    const units = await checkIds(this.sources, subjects, all, report);
    const groups = [...groupBy(units, (unit) => streamOf(unit).name).values()] as Group[];
    const loaded = await this.store.loadMany<TranslationState>(groups.map(([unit]) => streamOf(unit)));

    const { caller, options } = request;
    const mayPublishIn = await this.translations.publishingRule(caller);
    // A dry run admits no locale, so it counts those that it would have admitted by now.
    const locales = [...checkpoint.locales, ...groups.map(([{ locale }]) => locale)];
    const commandFor = await this.translations.commandsFor(subjects, caller, locales);

    const events: PlannedEvent[] = [];
    for (const group of groups) {
      const [{ id, locale }] = group;
      const stream = streamOf(group[0]);
      const current = loaded.get(stream.name) ?? { version: 0, state: undefined };
      const standing: Standing = {
        subject: subjects.subject(id, locale),
        current,
        past: await this.loadPast(group, current.version),
        draft: options.draft || !mayPublishIn(locale),
        overwrite: options.overwrite,
        decide: (fields, on) => commandFor({ id, locale, expected: 'any', action: { do: 'edit', fields } }).decide(on),
      };
      planTranslation(standing, group, report).forEach((event, earlier) =>
        events.push({ stream, locale, version: current.version + earlier, event }),
      );
    }
    return { events, positions: mergePositions([subjects.positions, this.store.positionsOf(loaded.values())]) };
  }

  private async loadSubjects(units: StagedUnit[], report: Report): Promise<Subjects | undefined> {
    if (!units[0]) return undefined;
    const writes = units.map(({ id, field, text, sourceDigest }) => ({
      id,
      action: { do: 'edit', fields: { [field]: { text, sourceDigest } } } as const,
    }));
    try {
      return await this.translations.loadSubjects(units[0].type, writes);
    } catch (error) {
      if (!(error instanceof Problem && error.code === 'type_not_found')) throw error;
      for (const unit of units) report.refused(unit, error);
      return undefined;
    }
  }

  private async loadPast(group: Group, latest: number): Promise<Standing['past']> {
    const wanted = new Set(group.flatMap(({ version }) => (version && version < latest ? [version] : [])));
    const past = new Map<number, TranslationState>();
    if (wanted.size === 0) return past;
    for await (const { version, state } of this.reader.past(group[0]).versions()) {
      if (wanted.has(version) && past.set(version, state).size === wanted.size) break;
    }
    return past;
  }
}

function streamOf({ type, id, locale }: StagedUnit): StreamId {
  return streams.translation(type, id, locale);
}
