import { own, quote } from '#contracts';
import { readTarget } from '../blank.js';
import { type Cell, type Row, textOf } from '../table/table.js';
import type { CatalogueEntry } from './catalogue.js';
import type { Column, Layout } from './columns.js';
import type { Reading } from './readings.js';

export function isFilled(cell: Cell | undefined): cell is Cell {
  return textOf(cell).trim() !== '';
}

export function isError(cell: Cell | undefined): boolean {
  return typeof cell === 'object' && cell.kind === 'error';
}

export function toEntry({ line, cells, fault }: Row, layout: Layout, readings: Map<Column, Reading>): CatalogueEntry {
  const id = textOf(cells[layout.idAt]);
  const entry: CatalogueEntry = { line, id, fields: {}, attributes: {}, translations: {}, ...(fault && { fault }) };
  const refuse = (reason: string): void => void (entry.fault ??= { code: 'bad_value', reason });
  const filled = ({ at, header }: Pick<Column, 'at' | 'header'>): Cell | undefined => {
    const cell = cells[at];
    if (isError(cell)) return void refuse(`The column ${quote(header)} holds ${textOf(cell)}.`);
    return isFilled(cell) ? cell : undefined;
  };

  if (!filled({ at: layout.idAt, header: 'id' })) refuse('The row has no id.');
  for (const column of layout.sources) {
    const text = readTarget(textOf(filled(column)));
    if (text !== undefined) entry.fields[column.name] = text;
  }
  for (const column of layout.translations) {
    const text = readTarget(textOf(filled(column)));
    const { locale, name } = column;
    if (text !== undefined) entry.translations[locale] = { ...own(entry.translations, locale), [name]: text };
  }
  for (const [column, { type, read }] of readings) {
    const cell = filled(column);
    if (cell === undefined) continue;
    const value = read(cell);
    if (value === undefined) refuse(`${quote(textOf(cell))} in the column ${quote(column.header)} is not a ${type}.`);
    else entry.attributes[column.name] = value;
  }
  return entry;
}
