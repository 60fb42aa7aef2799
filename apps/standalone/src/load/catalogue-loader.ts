import type { PhrasebookClient } from '#client';
import {
  type BatchResult,
  Id,
  type ImportNote,
  LIMITS,
  mapValues,
  Problem,
  toFieldValue,
  checkSize,
  parse,
} from '#contracts';
import type { CatalogueEntry } from '#exchange';
import { z } from 'zod';
import { inBatches } from '../transfer/batches.js';
import { mergeEntities } from './merge-entities.js';
import type { LoadPlan } from './plan-load.js';

export type Tally = Record<'created' | 'changed' | 'unchanged' | 'refused', number>;

export interface LoadOutcome {
  entities: Tally;
  translations: Tally;
  /** Refusals and warnings, in the order of the file. */
  notes: ImportNote[];
}

type Place = Pick<ImportNote, 'line' | 'id' | 'locale'>;

const Row = z.object({ id: Id });

/** Writes a catalogue through the API. Loading it again changes nothing, so a load that broke off can be repeated. */
export class CatalogueLoader {
  private readonly outcome: LoadOutcome = { entities: emptyTally(), translations: emptyTally(), notes: [] };
  private readonly lineOfId = new Map<string, number>();

  constructor(
    private readonly client: PhrasebookClient,
    private readonly plan: LoadPlan,
  ) {}

  async load(onProgress: (rows: number) => void): Promise<LoadOutcome> {
    const { type, definition, existing, catalogue } = this.plan;
    await this.client.putType(type, definition, { version: existing?.version });
    let rows = 0;
    let batch: CatalogueEntry[] = [];
    for await (const entry of catalogue.entries()) {
      rows++;
      if (!this.admit(entry) || batch.push(entry) < LIMITS.batchItems) continue;
      await this.write(batch);
      batch = [];
      onProgress(rows);
    }
    if (batch.length > 0) await this.write(batch);
    this.outcome.notes.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
    return this.outcome;
  }

  /** Refuses a row that is unusable, or that would spoil a whole request. */
  private admit({ line, id, fault, fields, attributes, translations }: CatalogueEntry): boolean {
    const refuse = (code: string, reason: string): false => {
      this.outcome.entities.refused++;
      this.outcome.notes.push({ outcome: 'refused', code, reason, line, id });
      return false;
    };
    if (fault) return refuse(fault.code, fault.reason);
    if (this.lineOfId.has(id)) return refuse('duplicate', `Line ${this.lineOfId.get(id)} has the same id.`);
    try {
      parse(Row, { id });
      for (const content of [[fields, attributes], ...Object.values(translations)]) checkSize(content);
    } catch (error) {
      if (error instanceof Problem) return refuse(error.code, error.message);
      throw error;
    }
    this.lineOfId.set(id, line);
    return true;
  }

  private async write(entries: CatalogueEntry[]): Promise<void> {
    const entities = await mergeEntities(this.client, this.plan, entries);
    entries.forEach(({ line, id }, index) => this.enter(this.outcome.entities, { line, id }, entities[index]!));

    const items = entries
      .filter((_, index) => !entities[index]?.error)
      .flatMap(({ id, translations }) =>
        Object.entries(translations).map(([locale, fields]) => ({
          id,
          locale,
          expectedVersion: 'any' as const,
          fields: mapValues(fields, toFieldValue),
        })),
      );
    const results = await inBatches(items, (batch) => this.client.patchTranslations(this.plan.type, batch));
    items.forEach(({ id, locale }, index) =>
      this.enter(this.outcome.translations, { line: this.lineOfId.get(id), id, locale }, results[index]!),
    );
  }

  private enter(tally: Tally, place: Place, { status, changed, error, warnings = [] }: BatchResult): void {
    const { notes } = this.outcome;
    tally[error ? 'refused' : status === 201 ? 'created' : changed ? 'changed' : 'unchanged']++;
    if (error) notes.push({ outcome: 'refused', code: error.code, reason: error.detail, ...place });
    for (const { check = 'check', path, message } of warnings) {
      notes.push({ outcome: 'warning', code: check, reason: `${path}: ${message}`, ...place });
    }
  }
}

function emptyTally(): Tally {
  return { created: 0, changed: 0, unchanged: 0, refused: 0 };
}
