// An empty target means "not translated" to every tool, so a deliberate blank needs a spelling of its own.
const BLANK = '[blank]';

export function spellTarget(target: string | undefined): string {
  if (target === undefined) return '';
  if (target === '') return BLANK;
  return /^'*\[blank\]$/.test(target) ? `'${target}` : target;
}

export function readTarget(text: string): string | undefined {
  if (text === '') return undefined;
  if (text === BLANK) return '';
  return /^'+\[blank\]$/.test(text) ? text.slice(1) : text;
}
