import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import yazl from 'yazl';
import type { Batches, ExportHeader, ExportUnit } from '../unit.js';
import { packageParts, sheetPath } from './package-parts.js';
import { SHEET_END, sheetStart, unitRows } from './write-sheet.js';

/** A sheet ends at row 1,048,576, and the last unit on it may need several. */
const FULL_SHEET = 1_048_000;

export async function* writeXlsx(
  header: ExportHeader,
  batches: Batches<ExportUnit>,
  fullSheet = FULL_SHEET,
): AsyncGenerator<Buffer> {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as PassThrough;
  const stop = new AbortController();
  const fail = (error: Error): void => void output.destroy(error);
  zip.on('error', fail);
  const filled = fill(zip, header, batches, fullSheet, stop.signal).catch(fail);
  try {
    yield* output;
  } finally {
    stop.abort();
    await filled;
  }
}

/** Waits for the zip to take each batch, so a reader that stalls stops the work. */
async function fill(
  zip: yazl.ZipFile,
  header: ExportHeader,
  batches: Batches<ExportUnit>,
  fullSheet: number,
  signal: AbortSignal,
): Promise<void> {
  let sheets = 0;
  const addSheet = (): PassThrough => {
    const stream = new PassThrough();
    zip.addReadStream(stream, sheetPath(++sheets), { compressionLevel: 3 });
    stream.write(sheetStart());
    return stream;
  };

  let sheet = addSheet();
  let rows = 1;
  for await (const units of batches) {
    let xml = '';
    for (const unit of units) {
      if (rows >= fullSheet) {
        sheet.end(xml + SHEET_END);
        [sheet, rows, xml] = [addSheet(), 1, ''];
      }
      const added = unitRows(header, unit, rows + 1);
      rows += added.length;
      xml += added.join('');
    }
    if (!sheet.write(xml)) await once(sheet, 'drain', { signal });
    signal.throwIfAborted();
  }
  sheet.end(SHEET_END);
  for (const [path, xml] of packageParts(sheets)) zip.addBuffer(Buffer.from(xml), path);
  zip.end();
}
