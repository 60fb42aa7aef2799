import { hash } from 'node:crypto';

/**
 * Names a source text. Translations store it, so it can never change. The leading letter keeps a spreadsheet from
 * reading it as a number.
 */
export function digestOf(sourceText: string | undefined): string {
  return `s${hash('sha256', sourceText ?? '').slice(0, 16)}`;
}
