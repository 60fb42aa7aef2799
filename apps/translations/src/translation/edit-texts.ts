import {
  checkText,
  type EntityState,
  type Findings,
  invalid,
  type Issue,
  own,
  type TextEdit,
  type TranslatedText,
  type TypeState,
} from '#contracts';
import { digestOf } from '#contracts/digest';
import { difference, patched, type Texts, type TextsPatch } from './translation.js';

/** What a translation is of. */
export interface Subject {
  type: TypeState;
  entity: EntityState;
  locale: string;
  /** An earlier source text of the entity, by its digest. */
  formerText(field: string, sourceDigest: string): string | undefined;
}

export interface Edited {
  texts: Texts;
  warnings: Issue[];
}

/** Applies edits to live text and drafts. Throws with every fault if any edit has one. */
export function editTexts(subject: Subject, current: Texts, edits: Record<string, TextEdit>): Edited {
  const patch: TextsPatch = { fields: {}, drafts: {} };
  const misfits: Issue[] = [];
  const errors: Issue[] = [];
  const warnings: Issue[] = [];

  for (const [field, { text, draft, sourceDigest }] of Object.entries(edits)) {
    const part = draft ? 'drafts' : 'fields';
    if (text === null) {
      patch[part][field] = null;
      continue;
    }
    // Sending the stored text again says nothing new, so a stale text stays stale. Sending it with the digest of the
    // current source confirms it. An older digest, as from a file that is imported twice, does not undo that.
    const isRepeat = (stored: TranslatedText | undefined): boolean =>
      stored?.value === text &&
      (sourceDigest === stored.sourceDigest || sourceDigest !== currentDigest(subject, field));
    if (isRepeat(own(current[part], field))) continue;
    if (draft && isRepeat(own(current.fields, field))) {
      patch.drafts[field] = null;
      continue;
    }

    if (!Object.hasOwn(subject.type.fields, field)) {
      misfits.push({ path: `fields.${field}`, message: `is not a field of the type ${subject.type.type}` });
      continue;
    }
    const made = madeFrom(subject, field, text, sourceDigest);
    const findings = check(subject, field, made);
    errors.push(...findings.errors);
    warnings.push(...findings.warnings);
    patch[part][field] = made;
    if (!draft && own(current.drafts, field)?.value === text) patch.drafts[field] = null;
  }

  if (misfits.length + errors.length > 0)
    throw invalid([...misfits, ...errors], misfits.length > 0 ? 'invalid' : 'check_failed');
  return { texts: patched(current, patch), warnings };
}

/** Puts stored texts back in use. They passed the checks once, but their field's format or limit may have changed. */
export function reuseTexts(subject: Subject, current: Texts, texts: Texts): Edited {
  const { fields, drafts } = difference(current, texts);
  const found = [...Object.entries(fields), ...Object.entries(drafts)].flatMap(([field, text]) =>
    text ? [check(subject, field, text)] : [],
  );
  const errors = found.flatMap((findings) => findings.errors);
  if (errors.length > 0) throw invalid(errors, 'check_failed');
  return { texts, warnings: [] };
}

function check({ type, entity, locale }: Subject, field: string, made: TranslatedText): Findings {
  const options = own(type.fields, field);
  if (!options || made.value === '') return { errors: [], warnings: [] };
  // With no source text there is no markup to match, so only basic formatting is allowed.
  const source = { text: made.source ?? own(entity.fields, field) ?? '', locale: made.sourceLocale };
  return checkText({ field, options, text: made.value, locale, source });
}

export function currentDigest({ entity }: Pick<Subject, 'entity'>, field: string): string {
  return digestOf(own(entity.fields, field));
}

function madeFrom(subject: Subject, field: string, value: string, claimed: string | undefined): TranslatedText {
  const { fields, sourceLocale } = subject.entity;
  const current = currentDigest(subject, field);
  const sourceDigest = claimed ?? current;
  const source = sourceDigest === current ? own(fields, field) : subject.formerText(field, sourceDigest);
  return { value, sourceDigest, ...(source !== undefined && { source }), sourceLocale };
}
