import type { ObjectLiteral } from 'typeorm';
import { likelyTag } from '#locales';
import { currentLocale } from '../locale/context.js';
import type { Field } from './binding.js';

/** Where the text in one property of one object came from. */
export interface Origin {
  text: string | null;
  /** The locale that it was shown or saved in. `undefined` for the source locale. */
  locale: string | undefined;
  /** What the column held. */
  source: string | null;
  /** The application assigned it, and saved it in a transaction that may since have been rolled back. */
  assigned?: boolean;
}

/** Remembers what entities were given, beside them, to tell later what the application has changed. */
export class Origins {
  private readonly entities = new WeakMap<object, Map<Field, Origin>>();

  constructor(readonly sourceLocale: string) {}

  /** The current locale, unless that is the source's language or there is none. */
  get foreignLocale(): string | undefined {
    const locale = currentLocale();
    return locale && likelyTag(locale) !== likelyTag(this.sourceLocale) ? locale : undefined;
  }

  get(entity: ObjectLiteral, field: Field): Origin | undefined {
    return this.entities.get(entity)?.get(field);
  }

  set(entity: ObjectLiteral, field: Field, origin: Origin): void {
    this.entities.set(entity, (this.entities.get(entity) ?? new Map<Field, Origin>()).set(field, origin));
  }
}

/** `undefined` if the property was not selected or not given. */
export function textOf(entity: ObjectLiteral, { column }: Field): string | null | undefined {
  const value: unknown = column.getEntityValue(entity);
  return typeof value === 'string' || value === null ? value : undefined;
}
