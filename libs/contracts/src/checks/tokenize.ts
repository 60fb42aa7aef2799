import type { FieldFormat } from '../schemas/type.js';
import { createIcuScanner } from './icu-syntax.js';
import { findPlaceholders, type Span } from './placeholders.js';
import { findTags, type TagRole } from './tags.js';

/**
 * A piece of a text. `syntax` is the frame of an ICU plural or select, such as `{n, plural, one {`: it is not to be
 * translated, but a translation may need more or fewer branches than its source.
 */
export type TextToken =
  | { kind: 'text' | 'placeholder' | 'syntax'; text: string }
  | { kind: 'tag'; text: string; name: string; role: TagRole };

/**
 * Splits a text into what is translated and what must be kept. The pieces are never empty and join to the text again,
 * whatever it is: anything half-written is `text`. The format `text` has no tags.
 */
export function tokenize(text: string, format: FieldFormat = 'text'): TextToken[] {
  const tokens: TextToken[] = [];
  const scan: (part: string) => (Span & { kind?: 'placeholder' | 'syntax' })[] =
    format === 'icu' ? createIcuScanner() : findPlaceholders;
  const addText = (part: string): void => void (part && tokens.push({ kind: 'text', text: part }));
  const addBetweenTags = (part: string): void =>
    interleave(part, scan(part), addText, ({ kind = 'placeholder', text }) => tokens.push({ kind, text }));

  interleave(text, format === 'text' ? [] : findTags(text).tags, addBetweenTags, ({ text, name, role }) =>
    tokens.push({ kind: 'tag', text, name, role }),
  );
  return tokens;
}

function interleave<S extends Span>(
  text: string,
  spans: S[],
  onGap: (gap: string) => void,
  onSpan: (span: S) => void,
): void {
  let end = 0;
  for (const span of spans) {
    onGap(text.slice(end, span.start));
    onSpan(span);
    end = span.start + span.text.length;
  }
  onGap(text.slice(end));
}
