import {
  type EntityState,
  isEmpty,
  mapValues,
  toFieldValue,
  type TranslationResource,
  type TranslationState,
  type Versioned,
} from '#contracts';
import { currentDigest } from './edit-texts.js';
import { NO_TEXTS } from './translation.js';

/** Staleness is judged against `entity`. A translation of another incarnation shows as empty. */
export function presentTranslation(
  entity: EntityState,
  locale: string,
  { state, version }: Versioned<TranslationState>,
  withDrafts: boolean,
): TranslationResource {
  const mine = state?.incarnation === entity.incarnation ? state : undefined;
  const { fields, drafts } = mine ?? NO_TEXTS;
  return {
    type: entity.type,
    id: entity.id,
    locale,
    version,
    ...(mine?.deleted && { deleted: true }),
    fields: mapValues(fields, ({ value }) => toFieldValue(value)),
    ...(withDrafts && !isEmpty(drafts) && { drafts: mapValues(drafts, ({ value }) => toFieldValue(value)) }),
    sourceDigests: mapValues(fields, ({ sourceDigest }) => sourceDigest),
    stale: Object.entries(fields)
      .filter(([field, text]) => text.sourceDigest !== currentDigest({ entity }, field))
      .map(([field]) => field),
  };
}
