import { posix } from 'node:path';
import { unreadable } from '../limits.js';
import { prefixed } from '../xml/read-xml.js';
import type { Archive } from './archive.js';

/** Where the parts of a workbook are. */
export interface Workbook {
  /** Without the hidden ones. */
  sheets: { name: string; path: string }[];
  strings: string | undefined;
  styles: string | undefined;
  /** Old versions of Excel for the Mac count days from 1904. */
  from1904: boolean;
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main = (await relationsOf(archive, '')).find(({ kind }) => kind === 'officeDocument')?.path;
  const elements = main?.endsWith('.xml') ? await archive.all(main, 'sheet', 'workbookPr') : [];
  if (!main || elements.length === 0)
    throw unreadable('The file is a zip, but not an Excel workbook. Unpack it, or save it as .xlsx.');

  const relations = await relationsOf(archive, main);
  const paths = new Map(relations.filter(({ kind }) => kind === 'worksheet').map(({ id, path }) => [id, path]));
  const seen = new Set<string>();
  const sheets = elements.flatMap((sheet) => {
    const { name = '', state = 'visible' } = sheet.attributes;
    const path = sheet.name === 'sheet' && state === 'visible' && paths.get(prefixed(sheet, 'id'));
    // A part that many sheets name would get around the limit on unpacked size.
    if (!path || seen.has(path.toLowerCase())) return [];
    seen.add(path.toLowerCase());
    return [{ name, path }];
  });
  return {
    sheets,
    strings: relations.find(({ kind }) => kind === 'sharedStrings')?.path,
    styles: relations.find(({ kind }) => kind === 'styles')?.path,
    from1904: elements.some(({ attributes: { date1904 } }) => date1904 === '1' || date1904 === 'true'),
  };
}

async function relationsOf(archive: Archive, part: string): Promise<{ id?: string; kind: string; path: string }[]> {
  const { dir, base } = posix.parse(part);
  const path = posix.join(dir, '_rels', `${base}.rels`);
  if (archive.sizeOf(path) === 0) return [];
  return (await archive.all(path, 'Relationship')).map(({ attributes: { Id, Type = '', Target = '' } }) => ({
    id: Id,
    kind: posix.basename(Type),
    path: posix.resolve('/', dir, Target).slice(1),
  }));
}
