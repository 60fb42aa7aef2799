import { directionOf } from '#locales';
import { splitIntoParts } from '../table/parts.js';
import { type Column, COLUMNS, toCells } from '../table/unit-columns.js';
import type { ExportHeader, ExportUnit } from '../unit.js';
import { element, XML_DECLARATION } from '../xml/write-xml.js';
import { writeCellText } from './cell-text.js';
import { SPREADSHEET, STYLE } from './package-parts.js';

const SHEET_COLUMNS: Column[] = [...COLUMNS, 'text_part'];
const WIDTHS: Partial<Record<Column, number>> = {
  id: 18,
  source: 60,
  target: 60,
  context: 30,
  previous_source: 40,
  source_digest: 20,
};

export const SHEET_END = '</sheetData></worksheet>';

/** With the header, which stays in view. */
export function sheetStart(): string {
  const pane = element('pane', { ySplit: 1, topLeftCell: 'A2', activePane: 'bottomLeft', state: 'frozen' });
  const columns = SHEET_COLUMNS.map((column, at) =>
    element('col', { min: at + 1, max: at + 1, width: WIDTHS[column] ?? 14, style: STYLE.text, customWidth: 1 }),
  );
  return (
    `${XML_DECLARATION}<worksheet xmlns="${SPREADSHEET}">` +
    `<sheetViews><sheetView workbookViewId="0">${pane}</sheetView></sheetViews><cols>${columns.join('')}</cols>` +
    `<sheetData>${row(1, (column) => [column, STYLE.header])}`
  );
}

/** The rows of one unit, from row number `first`. */
export function unitRows(header: ExportHeader, unit: ExportUnit, first: number): string[] {
  const styleOf = (column: Column): number => {
    const locale = column === 'target' ? header.locale : column === 'source' ? unit.sourceLocale : undefined;
    return locale && directionOf(locale) === 'rtl' ? STYLE.rightToLeft : STYLE.text;
  };
  return splitIntoParts(toCells(header, unit)).map((cells, at) =>
    row(first + at, (column) => [cells[column], styleOf(column)]),
  );
}

/** Text is written in its cell, because a shared table of it would have to be held until the end. */
function row(number: number, cellOf: (column: Column) => [text: string, style: number]): string {
  const cells = SHEET_COLUMNS.map((column, at) => {
    const [text, style] = cellOf(column);
    const start = `<c r="${String.fromCharCode(65 + at)}${number}" s="${style}"`;
    if (text === '') return column === 'target' ? `${start}/>` : '';
    const space = /\s/.test(text) ? ' xml:space="preserve"' : '';
    return `${start} t="inlineStr"><is><t${space}>${writeCellText(text)}</t></is></c>`;
  });
  return `<row r="${number}">${cells.join('')}</row>`;
}
