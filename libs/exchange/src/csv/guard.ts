// CSV cannot mark a cell as text, so an apostrophe goes before whatever a spreadsheet would run. Text that already
// looks guarded gets one more, which makes the guard reversible. Other apostrophes, as in 'tis, are left alone.
import type { Cell } from '../table/table.js';

const ERROR = String.raw`(?:#(?:NAME\?|(?:REF|VALUE|NUM|NULL|DIV/0|SPILL)!)|Err:5\d\d)$`;
const ACTIVE = String.raw`(?:[\t\r]|\s*[=+\-@＝＋－＠]|${ERROR})`;

const NEEDS_GUARD = new RegExp(`^'*${ACTIVE}`);
const IS_GUARDED = new RegExp(`^'+${ACTIVE}`);
const IS_ERROR = new RegExp(`^${ERROR}`);

export function guard(text: string): string {
  return NEEDS_GUARD.test(text) ? `'${text}` : text;
}

/** An unguarded `#NAME?` is what a spreadsheet left of text that it took for a formula. */
export function unguard(text: string): Cell {
  if (IS_GUARDED.test(text)) return text.slice(1);
  return IS_ERROR.test(text) ? { kind: 'error', text } : text;
}
