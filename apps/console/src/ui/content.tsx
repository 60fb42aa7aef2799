import { diffArrays } from 'diff';
import { type ReactNode, useMemo } from 'react';
import { directionOf, type FieldFormat, tokenize } from '#contracts';

interface ContentProps {
  /** The empty text is a deliberate blank. */
  text: string;
  locale: string;
  /** Highlights the placeholders and tags of this format. */
  format?: FieldFormat;
  className?: string;
}

export function inLocale(locale: string): { lang: string; dir: 'ltr' | 'rtl' } {
  return { lang: locale, dir: directionOf(locale) };
}

/** Someone's text: always as text, in its own language and direction. */
export function Content({ text, locale, format, className = '' }: ContentProps): ReactNode {
  if (text === '') return <i className="content muted">Empty on purpose</i>;
  return (
    <span className={`content ${className}`} {...inLocale(locale)}>
      {format ? <Highlighted text={text} format={format} isolate /> : text}
    </span>
  );
}

/** `isolate` keeps a tag or a placeholder in one piece amid right-to-left text. */
export function Highlighted({
  text,
  format,
  isolate,
}: {
  text: string;
  format: FieldFormat;
  isolate?: boolean;
}): ReactNode {
  const pieces = useMemo(() => tokenize(text, format), [text, format]);
  return pieces.map((piece, index) =>
    piece.kind !== 'text' ? (
      <mark key={index} dir={isolate && piece.kind !== 'syntax' ? 'ltr' : undefined}>
        {piece.text}
      </mark>
    ) : (
      piece.text
    ),
  );
}

const DIFF_TIMEOUT_MS = 100;

/** The change from one text to another, by words, also in scripts that put no spaces between them. */
export function Diff({ before, after, locale }: { before: string; after: string; locale: string }): ReactNode {
  const changes = useMemo(() => {
    const segmenter = new Intl.Segmenter(locale, { granularity: 'word' });
    const words = (text: string): string[] => Array.from(segmenter.segment(text), ({ segment }) => segment);
    return (
      diffArrays(words(before), words(after), { timeout: DIFF_TIMEOUT_MS }) ?? [
        { value: [before], added: false, removed: true },
        { value: [after], added: true, removed: false },
      ]
    );
  }, [before, after, locale]);

  return (
    <span className="content" {...inLocale(locale)}>
      {changes.map(({ value, added, removed }, index) => {
        const Part = added ? 'ins' : removed ? 'del' : 'span';
        return <Part key={index}>{value.join('')}</Part>;
      })}
    </span>
  );
}
