import type { Conversion } from './mapping-file.js';

const DECIMAL = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const DAY_MS = 86_400_000;
const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

/** The value in another form, or `undefined` if it has none. */
export function convert(value: unknown, as: Conversion): string | number | boolean | undefined {
  if (typeof value === 'object') return undefined;
  const text = String(value);
  if (as === 'string') return text;
  if (as === 'boolean') return BOOLEANS.get(text.toLowerCase());
  if (!DECIMAL.test(text)) return undefined;
  const number = Number(text);
  if (as === 'number') return number;
  const date = new Date(as === 'epoch-days' ? number * DAY_MS : as === 'epoch-micros' ? number / 1000 : number);
  if (Number.isNaN(date.getTime())) return undefined;
  return as === 'epoch-days' ? date.toISOString().split('T')[0] : date.toISOString();
}
