import { readCsv } from '../csv/read-csv.js';
import { Progress, type RandomAccessFile } from '../input/file.js';
import { recognise } from '../input/recognise.js';
import { unreadable } from '../limits.js';
import type { RowBatch } from '../table/table.js';
import { readXlsx } from '../xlsx/read-xlsx.js';
import type { Catalogue, CatalogueOptions } from './catalogue.js';
import { catalogueHeader } from './columns.js';
import { readJsonLines } from './read-json-lines.js';
import { survey } from './survey.js';
import { toEntry } from './to-entry.js';

/** Reads the whole file once to infer its type. What is ambiguous is a `Problem` that names the option to settle it. */
export async function readCatalogue(file: RandomAccessFile, options: CatalogueOptions = {}): Promise<Catalogue> {
  const [format, read] = await open(file, options);
  const firstPass = async function* (): AsyncGenerator<RowBatch> {
    const progress = new Progress();
    for await (const batch of read(progress)) {
      options.onProgress?.(progress.fraction);
      yield batch;
    }
  };
  const { layout, readings, ...found } = await survey(firstPass(), options);
  return {
    format,
    ...found,
    sourceLocale: layout.sourceLocale,
    locales: [...new Set(layout.translations.map(({ locale }) => locale))],
    async *entries() {
      for await (const { rows } of read(new Progress())) for (const row of rows) yield toEntry(row, layout, readings);
    },
  };
}

async function open(
  file: RandomAccessFile,
  options: CatalogueOptions,
): Promise<[Catalogue['format'], (progress: Progress) => AsyncIterable<RowBatch>]> {
  const found = await recognise(file, options);
  const rule = catalogueHeader(options);
  switch (found.kind) {
    case 'zip':
      return ['xlsx', (progress) => readXlsx(file, rule, progress, options.sheet)];
    case 'csv':
      return ['csv', (progress) => readCsv(found, rule, progress)];
    case 'json':
      return ['jsonl', (progress) => readJsonLines(found, progress)];
    default:
      throw unreadable(
        `The file is ${found.kind.toUpperCase()}, not CSV, XLSX or JSON Lines. Translated files are for phrasebook import.`,
      );
  }
}
