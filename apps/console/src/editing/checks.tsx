import { CircleAlert, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { checkText, type Findings, tokenize } from '#contracts';
import { capitalize } from '../ui/format.js';
import type { Unit } from './unit.js';

/** The same checks as the server makes. */
export function check({ field, format, maxLength, locale, source, sourceLocale }: Unit, text: string): Findings {
  if (text === '') return { errors: [], warnings: [] };
  return checkText({
    field,
    options: { format, maxLength },
    text,
    locale,
    source: { text: source, locale: sourceLocale },
  });
}

/** The placeholders and tags of the source that the text does not have yet, in the source's order. */
export function missingPieces({ source, format }: Unit, text: string): string[] {
  const codeIn = (whole: string): string[] =>
    tokenize(whole, format).flatMap((piece) =>
      piece.kind === 'placeholder' || piece.kind === 'tag' ? piece.text : [],
    );
  const present = codeIn(text);
  return codeIn(source).filter((piece) => {
    const index = present.indexOf(piece);
    if (index >= 0) present.splice(index, 1);
    return index < 0;
  });
}

export function FindingList({ id, findings: { errors, warnings } }: { id: string; findings: Findings }): ReactNode {
  return (
    <div id={id} className="findings" aria-live="polite">
      {errors.map(({ message }) => (
        <div key={message} data-tone="danger">
          <CircleAlert size={14} role="img" aria-label="Error" /> {capitalize(message)}
        </div>
      ))}
      {warnings.map(({ message }) => (
        <div key={message} data-tone="stale">
          <TriangleAlert size={14} role="img" aria-label="Warning" /> {capitalize(message)}
        </div>
      ))}
    </div>
  );
}
