import {
  type EntityState,
  type FieldOptions,
  own,
  toFieldValue,
  type TranslationState,
  type ViewItem,
  type WorkItem,
} from '#contracts';
import { digestOf } from '#contracts/digest';
import { workStateOf } from '#read-model';

/** An entity, as a translator into one locale finds it. */
export interface EntityWork {
  entity: EntityState;
  translation: TranslationState | undefined;
  version: number;
  /** What that locale's readers get. */
  shown: ViewItem;
}

/** `undefined` for a field with nothing to translate. */
export function toWorkItem(
  { entity, translation, version, shown }: EntityWork,
  locale: string,
  field: string,
  { format = 'text', maxLength, context }: FieldOptions,
): WorkItem | undefined {
  const source = own(entity.fields, field) ?? '';
  const sourceDigest = digestOf(source);
  const state = workStateOf(entity, locale, translation, field, () => sourceDigest);
  if (state === undefined || state === 'source') return undefined;

  const target = own(translation?.fields, field);
  const draft = own(translation?.drafts, field);
  const latest = draft ?? target;
  const stale = latest !== undefined && latest.sourceDigest !== sourceDigest;
  const served = own(shown.fields, field);
  return {
    id: entity.id,
    field,
    state,
    version,
    sourceLocale: entity.sourceLocale,
    source,
    sourceDigest,
    target: target ? toFieldValue(target.value) : null,
    draft: draft ? toFieldValue(draft.value) : null,
    stale,
    previousSource: (stale ? latest.source : undefined) ?? null,
    fallback: served && served.locale !== locale ? { value: served.value, locale: served.locale } : null,
    format,
    ...(maxLength !== undefined && { maxLength }),
    ...(context !== undefined && { context }),
  };
}
