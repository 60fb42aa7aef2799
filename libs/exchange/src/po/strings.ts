import { isUtf8 } from 'node:buffer';
import { hexOf } from '../xml/write-xml.js';

const ESCAPES = new Map(
  Object.entries({ '\\': '\\', '"': '"', n: '\n', r: '\r', t: '\t', v: '\v', f: '\f', b: '\b', a: '\x07' }),
);
const LETTERS = new Map([...ESCAPES].map(([letter, character]) => [character, letter]));

/** A keyword and its text, broken after each line feed as gettext does. */
export function writeString(keyword: string, text: string, prefix = ''): string {
  const escape = (line: string): string =>
    line.replace(/[\\"\p{Cc}]/gu, (found) => (LETTERS.has(found) ? `\\${LETTERS.get(found)}` : found));
  const lines = text.split(/(?<=\n)/).map((line) => `"${escape(line)}"\n`);
  return `${prefix}${keyword} ${lines.length === 1 ? lines[0] : ['""\n', ...lines].join(prefix)}`;
}

/** The text of one or more quoted strings, or `undefined` if that is not what the line holds. */
export function readStrings(line: string): string | undefined {
  let text = '';
  let at = 0;
  while (at < line.length && line[at] !== '#') {
    if (line[at] !== '"') return undefined;
    const start = ++at;
    while (at < line.length && line[at] !== '"') at += line[at] === '\\' ? 2 : 1;
    const part = at < line.length ? unescape(line.slice(start, at++)) : undefined;
    if (part === undefined) return undefined;
    text += part;
    while (line[at] === ' ' || line[at] === '\t') at++;
  }
  return text;
}

/** Numeric escapes are bytes, and several may make one character. */
function unescape(text: string): string | undefined {
  let isValid = true;
  const plain = text.replace(
    /((?:\\(?:[0-3]?[0-7]{1,2}|x[\da-f]{1,2})){1,9996})|\\([^])/gi,
    (_, bytes?: string, letter = '') => {
      if (bytes === undefined) {
        isValid &&= ESCAPES.has(letter);
        return ESCAPES.get(letter) ?? '';
      }
      const numbers = bytes.split('\\').slice(1);
      const buffer = Buffer.from(
        numbers.map((digits) => (/^x/i.test(digits) ? parseInt(digits.slice(1), 16) : parseInt(digits, 8))),
      );
      isValid &&= isUtf8(buffer);
      return buffer.toString();
    },
  );
  return isValid ? plain : undefined;
}

/**
 * gettext refuses U+0004 anywhere, and a line feed at the edge of only one of source and target. These are spelled
 * `_x0004_` and `_x000A_`, as in a workbook. `other` is the text on the other side, if there is one.
 */
export function spellRefused(text: string, other = ''): string {
  // eslint-disable-next-line no-control-regex
  let spelled = text.replace(/\x04|_(?=x00(?:04|0A|5F))/g, (found) => `_x${hexOf(found)}_`);
  if (other === '') return spelled;
  // A lone line feed is both edges at once.
  const fits = [text, other].every((side) => side !== '\n') || text === other;
  if (!fits || !other.startsWith('\n')) spelled = spelled.replace(/^\n/, '_x000A_');
  if (!fits || !other.endsWith('\n')) spelled = spelled.replace(/\n$/, '_x000A_');
  return spelled;
}

export function unspellRefused(text: string): string {
  return text.replace(/_x00(04|0A|5F)_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}
