import { quote } from '#contracts';
import type { Progress, RandomAccessFile } from '../input/file.js';
import { FILE_LIMITS, unreadable } from '../limits.js';
import { type HeaderRule, isContent, type Row, type RowBatch, textOf } from '../table/table.js';
import type { Element } from '../xml/read-xml.js';
import { Archive, checkUnpacked } from './archive.js';
import { readCellText } from './cell-text.js';
import { readNumberFormats } from './number-formats.js';
import { type Lookups, readRow } from './read-row.js';
import { SharedStrings } from './shared-strings.js';
import { readWorkbook } from './workbook.js';

/** The tables of all visible sheets that have the header, or of the one that is named. */
export async function* readXlsx(
  file: RandomAccessFile,
  rule: HeaderRule,
  progress: Progress,
  only?: string,
): AsyncGenerator<RowBatch> {
  const archive = await Archive.open(file);
  const workbook = await readWorkbook(archive);
  const sheets = workbook.sheets.filter(({ name }) => name === (only ?? name));
  if (only !== undefined && sheets.length === 0) {
    const names = workbook.sheets.slice(0, 20).map(({ name }) => quote(name));
    throw unreadable(`The workbook has no sheet ${quote(only)}, only ${names.join(', ')}.`);
  }
  progress.total = sheets.reduce((sum, { path }) => sum + archive.sizeOf(path), archive.sizeOf(workbook.strings ?? ''));

  const strings = new SharedStrings();
  try {
    for await (const items of workbook.strings ? archive.elements(workbook.strings, ['si'], progress) : [])
      for (const item of items) strings.add(readCellText(item));
    let referred = 0;
    const lookups: Lookups = {
      number: await readNumberFormats(archive, workbook),
      string(index) {
        // Many references to one long text unpack too.
        const text = strings.get(index);
        checkUnpacked((referred += text?.length ?? 0), file);
        return text;
      },
    };

    let isFound = false;
    for (const { name, path } of sheets) {
      for await (const batch of readSheet(archive.elements(path, ['row'], progress), rule, lookups)) {
        isFound = true;
        yield { sheet: name, ...batch };
      }
    }
    if (!isFound) throw unreadable(`No sheet has a header row with ${rule.wanted}.`);
    progress.done = progress.total;
  } finally {
    strings.close();
  }
}

async function* readSheet(
  batches: AsyncIterable<Element[]>,
  rule: HeaderRule,
  lookups: Lookups,
): AsyncGenerator<RowBatch> {
  let header: string[] | undefined;
  let line = 0;
  for await (const elements of batches) {
    const rows: Row[] = [];
    for (const element of elements) {
      const row = readRow(element, line, lookups);
      line = row.line;
      if (header) {
        if (isContent(row, header)) rows.push(row);
        continue;
      }
      if (line > FILE_LIMITS.headerRow) return;
      const names = Array.from(row.cells, (cell) => textOf(cell).trim());
      if (rule.matches(names)) header = names;
    }
    if (header) yield { header, rows };
  }
}
