import { quote } from '#contracts';
import type { Line } from '../input/lines.js';
import { FILE_LIMITS, unitTooLong } from '../limits.js';
import type { Fault } from '../unit.js';
import { readStrings } from './strings.js';

export interface Entry {
  /** Of its first keyword. */
  line: number;
  comments: string[];
  /** By keyword, such as `msgid` or `msgstr[0]`. */
  strings: Map<string, string>;
  fault?: Fault;
}

const KEYWORD = /^(msgctxt|msgid_plural|msgid|msgstr(?:\[\d\])?)\s*(?=")/;

/** Groups lines into entries. A line that makes no sense spoils its own entry only. */
export async function* entriesOf(batches: AsyncIterable<Line[]>): AsyncGenerator<Entry[]> {
  const complete: Entry[] = [];
  let entry: Entry = { line: 0, comments: [], strings: new Map() };
  let keyword = '';
  let length = 0;
  const finish = (): void => {
    if (entry.line > 0) complete.push(entry);
    entry = { line: 0, comments: [], strings: new Map() };
    [keyword, length] = ['', 0];
  };

  const add = ({ line, text: padded }: Line): void => {
    const text = padded.trim();
    if (text === '' || /^domain\s*"/.test(text)) return;
    const [opening = '', next] = KEYWORD.exec(text) ?? [];
    const isComment = text.startsWith('#');
    const isStarted = entry.line > 0;
    const isRepeated =
      (next === 'msgctxt' || next === 'msgid') && (entry.strings.has('msgid') || entry.strings.has(next));
    // The comments above an obsolete entry go with it.
    if (isRepeated || (isComment && isStarted) || text.startsWith('#~')) finish();
    if ((length += text.length) > FILE_LIMITS.unitLength) throw unitTooLong(line);
    if (isComment) return void entry.comments.push(text);

    entry.line ||= line;
    const part = next && entry.strings.has(next) ? undefined : readStrings(text.slice(opening.length));
    keyword = next ?? keyword;
    if (part === undefined || !keyword) {
      const reason = `Line ${line} is not valid PO: ${quote(text)}. In a text, write " as \\" and \\ as \\\\.`;
      entry.fault ??= { code: 'bad_row', reason };
    }
    entry.strings.set(keyword, (entry.strings.get(keyword) ?? '') + (part ?? ''));
  };

  for await (const lines of batches) {
    lines.forEach(add);
    yield complete.splice(0);
  }
  finish();
  yield complete;
}
