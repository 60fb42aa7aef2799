import iconv from 'iconv-lite';
import { unreadable } from '../limits.js';
import { decode } from './decode.js';
import { encodingOf } from './encoding.js';
import { chunksOf, headOf, type Progress, type RandomAccessFile } from './file.js';

export interface ReadOptions {
  /** For a text file that is not Unicode, such as `windows-1252`. A byte-order mark overrules it. */
  encoding?: string | undefined;
}

export interface TextFile {
  kind: 'xml' | 'po' | 'json' | 'csv';
  /** Enough of the text to find a header in. */
  head: string;
  /** All of the text, anew with each call. */
  text(progress: Progress): AsyncIterable<string>;
}

const FOREIGN = [
  [/^d0cf11e0/, 'an old Excel workbook (.xls) or one with a password. Save it as .xlsx, without a password'],
  [/^1f8b/, 'compressed with gzip. Unpack it first'],
  [/^255044462d/, 'a PDF, which cannot be imported'],
  [/^(de120495|950412de)/, 'a compiled gettext catalogue (.mo). Use the .po file that it was made from'],
] as const;

/** Tells by content, never by name, what kind of file this is. */
export async function recognise(file: RandomAccessFile, options: ReadOptions): Promise<TextFile | { kind: 'zip' }> {
  if (file.size === 0) throw unreadable('The file is empty.');
  const bytes = await headOf(file);
  const magic = bytes.toString('hex', 0, 8);
  if (/^504b0(304|506)/.test(magic)) return { kind: 'zip' };
  const foreign = FOREIGN.find(([pattern]) => pattern.test(magic));
  if (foreign) throw unreadable(`The file is ${foreign[1]}.`);

  const encoding = await encodingOf(file, bytes, options.encoding);
  const head = iconv.decode(bytes, encoding);
  if (head.slice(0, 32).includes('\0')) throw unreadable('The file is neither text nor an Excel workbook (.xlsx).');
  if (bytes.length === file.size && head.trim() === '') throw unreadable('The file is empty.');
  const text = (progress: Progress): AsyncIterable<string> => {
    progress.total = file.size;
    return decode(progress.count(chunksOf(file)), encoding);
  };
  return { kind: kindOf(head.trimStart()), head, text };
}

function kindOf(head: string): TextFile['kind'] {
  if (head.startsWith('<')) return 'xml';
  if (/^(\[\s*)?\{\s*["}]/.test(head)) return 'json';
  const firstStatement = /^[ \t]*([^#\s].*)/m.exec(head)?.[1];
  return firstStatement === undefined || /^(msgid|msgctxt|domain)\s*"/.test(firstStatement) ? 'po' : 'csv';
}
