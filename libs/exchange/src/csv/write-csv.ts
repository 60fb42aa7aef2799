import { stringify } from 'csv-stringify/sync';
import { COLUMNS, toCells } from '../table/unit-columns.js';
import type { Batches, ExportHeader, ExportUnit } from '../unit.js';
import { guard } from './guard.js';

// A spreadsheet may split at semicolons or tabs too, and the rest of such a cell could then be a formula.
const OPTIONS = { record_delimiter: '\r\n', quoted_match: /[\r\n;\t]|^\s|\s$/ };

export async function* writeCsv(header: ExportHeader, batches: Batches<ExportUnit>): AsyncGenerator<string> {
  // Excel reads UTF-8 only after a byte-order mark.
  yield `\ufeff${stringify([[...COLUMNS]], OPTIONS)}`;
  for await (const units of batches) {
    const rows = units.map((unit) => toCells(header, unit)).map((cells) => COLUMNS.map((name) => guard(cells[name])));
    yield stringify(rows, OPTIONS);
  }
}
