import type { ObjectLiteral, QueryRunner } from 'typeorm';
import { digestOf } from '#contracts/digest';
import { groupBy } from '#contracts/records';
import { currentLocale } from '../locale/context.js';
import type { Binding, Field, Key } from './binding.js';
import { type Origins, textOf } from './origins.js';
import type { Outbox, QueuedTranslation } from './outbox.js';
import { perRunner } from './per-runner.js';

interface Edit {
  field: Field;
  locale: string;
  text: string | null;
  source: string | null;
}

/** Turns what the application assigned under another locale into translations, and keeps it out of the columns. */
export class Saving {
  private readonly enqueue;

  constructor(
    private readonly origins: Origins,
    outbox: Outbox,
  ) {
    this.enqueue = perRunner<QueuedTranslation>(({ manager }, all) => outbox.addTranslations(manager, all));
  }

  /**
   * TypeORM writes the properties in which `entity` differs from `stored`, its own fresh copy of the row. So a column
   * is protected by changing `stored`, and the application's object is never touched, whatever becomes of the save.
   */
  async beforeUpdate(
    binding: Binding,
    entity: ObjectLiteral,
    stored: ObjectLiteral,
    runner: QueryRunner,
  ): Promise<void> {
    const edits: Edit[] = [];
    for (const field of binding.fields) {
      const text = textOf(entity, field);
      if (text === undefined) continue;
      const origin = this.origins.get(entity, field);
      const now = this.origins.get(stored, field);
      const source = now?.source ?? null;
      const isKept = origin?.text === text;
      // Outside any locale, an object stays in the one that it was loaded in.
      const locale = isKept || currentLocale() === undefined ? origin?.locale : this.origins.foreignLocale;
      const isUntouched = isKept && !origin.assigned;

      if (locale === undefined && !(isUntouched && this.origins.foreignLocale)) {
        if (now) field.column.setEntityValue(stored, source);
      } else field.column.setEntityValue(stored, text);
      if (isUntouched) continue;

      const isShownAlready = now !== undefined && now.locale === locale && (now.text ?? '') === (text ?? '');
      if (locale && !isShownAlready) edits.push({ field, locale, text, source });
      this.origins.set(entity, field, { text, locale, source: locale ? source : text, assigned: !isShownAlready });
    }
    await this.queue(binding, binding.keyOf(stored), edits, runner);
  }

  /** An object that was loaded and is inserted as a new row gets its source text back. */
  beforeInsert(binding: Binding, entity: ObjectLiteral): void {
    for (const field of binding.fields) {
      const origin = this.origins.get(entity, field);
      if (!origin?.locale || origin.text !== textOf(entity, field)) continue;
      field.column.setEntityValue(entity, origin.source);
      this.origins.set(entity, field, { text: origin.source, locale: undefined, source: origin.source });
    }
  }

  /** The fields whose text the application gave, as opposed to what it loaded. */
  newTexts(binding: Binding, entity: ObjectLiteral): { field: Field; text: string }[] {
    return binding.fields.flatMap((field) => {
      const text = textOf(entity, field);
      return text && text !== this.origins.get(entity, field)?.text ? [{ field, text }] : [];
    });
  }

  /** A new row's text is its source. Under another locale it is that translation too, and outlasts a corrected source. */
  async afterInsert(
    binding: Binding,
    entity: ObjectLiteral,
    given: { field: Field; text: string }[],
    runner: QueryRunner,
  ): Promise<void> {
    for (const field of binding.fields) {
      const text = textOf(entity, field);
      if (text !== undefined) this.origins.set(entity, field, { text, locale: undefined, source: text });
    }
    const locale = this.origins.foreignLocale;
    const edits = locale ? given.map(({ field, text }) => ({ field, locale, text, source: text })) : [];
    await this.queue(binding, binding.keyOf(entity), edits, runner);
  }

  private async queue({ type }: Binding, key: Key | undefined, edits: Edit[], runner: QueryRunner): Promise<void> {
    if (!key) return;
    const queued = [...groupBy(edits, ({ locale }) => locale)].map(([locale, some]) => {
      const fields = some.map(({ field, text, source }) => [
        field.name,
        { value: text, sourceDigest: digestOf(source || undefined) },
      ]);
      return this.enqueue(runner, { type, key, locale, fields: Object.fromEntries(fields) });
    });
    await Promise.all(queued);
  }
}
