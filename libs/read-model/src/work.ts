// A view row's `work` column says what is left to translate: for each field, the letter of its state and the number
// of words in its source text, as in "m3,o12". A field with no source text has an empty entry.
import { type EntityState, own, type TranslationState, WORK_STATES, type WorkState } from '#contracts';

/** `source` is text in its own locale. It is counted so that any one view knows how much text its type has. */
export type CountedState = WorkState | 'source';

const LETTERS: Record<CountedState, string> = { missing: 'm', stale: 's', draft: 'd', done: 'o', source: 'x' };
const STATES = new Map([...WORK_STATES, 'source' as const].map((state) => [LETTERS[state], state]));

/** `translation` is the entity's own, in exactly this locale. Text from the chain does not make a field done. */
export function workStateOf(
  entity: EntityState,
  locale: string,
  translation: TranslationState | undefined,
  field: string,
  sourceDigest: () => string,
): CountedState | undefined {
  if (!own(entity.fields, field)) return undefined;
  if (entity.sourceLocale === locale) return 'source';
  if (own(translation?.drafts, field)) return 'draft';
  const text = own(translation?.fields, field);
  if (!text) return 'missing';
  return text.sourceDigest === sourceDigest() ? 'done' : 'stale';
}

export function workEntry(state: CountedState, words: number): string {
  return LETTERS[state] + words;
}

/** The SQL condition for rows with a field in this state. Each has a partial index. */
export function hasWork(state: WorkState): string {
  return `work like '%${LETTERS[state]}%'`;
}

/** The SQL condition for rows whose field number `index` is in this state. */
export function fieldHasWork(index: number, state: WorkState): string {
  return `${hasWork(state)} and split_part(work, ',', ${index + 1}) like '${LETTERS[state]}%'`;
}

/** A word is what stands between spaces. In scripts that use none, each character counts as one. */
export function countWords(text: string): number {
  return (
    text.match(
      /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{N}][^\s\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]*/gu,
    )?.length ?? 0
  );
}

/** Fields and words by state: of a whole view, or of a change to it. */
export class Tally {
  readonly counts = new Map<CountedState, { fields: number; words: number }>();

  add(work: string, sign: 1 | -1 = 1): void {
    for (const entry of work.split(',')) {
      const state = STATES.get(entry.charAt(0));
      if (!state) continue;
      const count = this.counts.get(state) ?? { fields: 0, words: 0 };
      count.fields += sign;
      count.words += sign * Number(entry.slice(1));
      this.counts.set(state, count);
    }
  }
}
