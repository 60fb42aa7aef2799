import type { Fault } from '../unit.js';

/** A cell whose file says that it is not text. `text` is its plain spelling: `1.5`, `2024-05-31`, `true`, `#REF!`. */
export interface TypedCell {
  kind: 'number' | 'percentage' | 'date' | 'time' | 'boolean' | 'error';
  text: string;
}

export type Cell = string | TypedCell;

export interface Row {
  line: number;
  /** May have holes, and may be shorter than the header. */
  cells: (Cell | undefined)[];
  fault?: Fault | undefined;
}

/** Some rows of a table. All batches of one table have the same `header`, and even an empty table has one batch. */
export interface RowBatch {
  sheet?: string | undefined;
  header: readonly string[];
  rows: Row[];
}

/** How to tell a table's header from the titles above it. */
export interface HeaderRule {
  matches(cells: readonly string[]): boolean;
  /** Completes "The file has no header row with …". */
  wanted: string;
}

export function textOf(cell: Cell | undefined): string {
  return typeof cell === 'object' ? cell.text : (cell ?? '');
}

/** Not an empty row, and not the header again, as in files that were joined. */
export function isContent({ cells }: Row, header: readonly string[]): boolean {
  return (
    cells.some((cell) => textOf(cell).trim() !== '') && header.some((name, at) => textOf(cells[at]).trim() !== name)
  );
}
