import { FILE_LIMITS, unreadable } from '../limits.js';
import type { Cell, Row } from '../table/table.js';
import { readCount } from '../values.js';
import { childOf, childrenOf, contentOf, type Element } from '../xml/read-xml.js';
import { readCellText, unspell } from './cell-text.js';
import type { NumberReader } from './number-formats.js';

/** What cells refer to. */
export interface Lookups {
  string(index: number): string | undefined;
  number: NumberReader;
}

/** Rows and cells may leave out their place, and then follow the one before. */
export function readRow(row: Element, previousLine: number, lookups: Lookups): Row {
  const line = readCount(row.attributes.r) ?? previousLine + 1;
  const cells: Row['cells'] = [];
  let at = -1;
  for (const element of childrenOf(row, 'c')) {
    at = columnOf(element.attributes.r) ?? at + 1;
    if (at >= FILE_LIMITS.columns) throw unreadable(`Row ${line} has more than ${FILE_LIMITS.columns} columns.`);
    const cell = readCell(element, lookups);
    if (cell) cells[at] = cell;
  }
  return { line, cells };
}

function columnOf(reference: string | undefined): number | undefined {
  const letters = /^[A-Z]+/.exec(reference ?? '')?.[0];
  return letters ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1 : undefined;
}

/** Of a formula, only the result that was saved with it is read. */
function readCell(cell: Element, lookups: Lookups): Cell | undefined {
  const { t: type, s: style } = cell.attributes;
  if (type === 'inlineStr') return readCellText(childOf(cell, 'is'));
  const value = contentOf(childOf(cell, 'v'));
  if (type === 'str') return unspell(value);
  if (value === '') return childOf(cell, 'f') && { kind: 'error', text: 'a formula with no saved result' };
  switch (type) {
    case 's':
      return lookups.string(readCount(value) ?? Infinity) ?? { kind: 'error', text: 'a reference to missing text' };
    case 'b':
      return { kind: 'boolean', text: String(value === '1' || value === 'true') };
    case 'd':
      return { kind: 'date', text: value.replace(/T00:00:00(\.0+)?Z?$/, '') };
    default:
      return Number.isFinite(Number(value))
        ? lookups.number(Number(value), Number(style ?? 0))
        : { kind: 'error', text: value };
  }
}
