import { finished } from 'node:stream/promises';
import { CsvError, type Options, Parser } from 'csv-parse';
import { parse } from 'csv-parse/sync';
import { quote } from '#contracts';
import type { Progress } from '../input/file.js';
import { LINE_BREAK } from '../input/lines.js';
import type { TextFile } from '../input/recognise.js';
import { FILE_LIMITS, unitTooLong, unreadable } from '../limits.js';
import { isErrorValue } from '../table/guard.js';
import { type Cell, type HeaderRule, isContent, type Row, type RowBatch } from '../table/table.js';
import type { Fault } from '../unit.js';
import { type Dialect, findDialect } from './dialect.js';

interface Parsed {
  record: string[];
  raw: string;
}

export async function* readCsv(file: TextFile, rule: HeaderRule, progress: Progress): AsyncGenerator<RowBatch> {
  const dialect = findDialect(file.head, rule);
  const { header } = dialect;
  let { line, offset: toSkip } = dialect;
  let rows: Row[] = [];
  let unparsed = 0;

  // Quotes are relaxed for the sake of hand-written cells such as: 5" disk
  const parser = new Parser({ ...syntaxOf(dialect), relax_quotes: true, relax_column_count: true, raw: true });
  const ended = finished(parser).catch((error: unknown) => error);
  parser.on('data', (parsed: Parsed) => {
    const lines = parsed.record.reduce((sum, cell) => sum + (cell.match(LINE_BREAK)?.length ?? 0), 1);
    const row = { line, cells: parsed.record.map(toCell), fault: faultOf(parsed, lines, dialect) };
    if (line > dialect.line && isContent(row, header)) rows.push(row);
    line += lines;
    unparsed = 0;
  });

  for await (const text of file.text(progress)) {
    if ((unparsed += text.length) > FILE_LIMITS.unitLength) throw unitTooLong(line);
    await new Promise((resolve) => parser.write(text.slice(toSkip), resolve));
    toSkip = Math.max(0, toSkip - text.length);
    const batch = { header, rows };
    rows = [];
    yield batch;
  }
  parser.end();
  const error = await ended;
  yield { header, rows };
  if (error instanceof CsvError) throw unreadable('A cell starts with a quotation mark that is never closed.', line);
  if (error) throw error;
}

function toCell(text: string): Cell {
  return isErrorValue(text) ? { kind: 'error', text } : text;
}

function syntaxOf({ delimiter, ltrim }: Dialect): Options {
  return { delimiter, ltrim, record_delimiter: ['\r\n', '\n', '\r'] };
}

function faultOf({ record, raw }: Parsed, lines: number, dialect: Dialect): Fault | undefined {
  if (lines > 1 && record.some((cell) => cell.startsWith('"') && /[\r\n]/.test(cell)) && !isStrict(raw, dialect)) {
    return { code: 'bad_row', reason: `A quotation mark is not closed, so ${lines} lines were read as one row.` };
  }
  const { header, delimiter } = dialect;
  if (record.slice(header.length).every((cell) => cell.trim() === '')) return undefined;
  const reason = `The row has ${record.length} cells and the header ${header.length}. Text with ${quote(delimiter)} in it needs quotation marks.`;
  return { code: 'bad_row', reason };
}

function isStrict(raw: string, dialect: Dialect): boolean {
  try {
    parse(raw, syntaxOf(dialect));
    return true;
  } catch {
    return false;
  }
}
