import { readTarget } from '../blank.js';
import type { Progress } from '../input/file.js';
import { linesOf } from '../input/lines.js';
import type { TextFile } from '../input/recognise.js';
import { percentDecode, readKey } from '../key.js';
import { unreadable } from '../limits.js';
import { readNotes, valueOf } from '../notes.js';
import type { Fault, Unit } from '../unit.js';
import { readLocale } from '../values.js';
import { entriesOf, type Entry } from './entries.js';
import { unspellRefused } from './strings.js';

type Locales = Pick<Unit, 'locale' | 'sourceLocale'>;

export async function* readPo(file: TextFile, progress: Progress): AsyncGenerator<Unit[]> {
  let locales: Locales = {};
  let isEmpty = true;
  for await (const entries of entriesOf(linesOf(file.text(progress)))) {
    isEmpty &&= entries.length === 0;
    yield entries.flatMap((entry) => {
      const { strings, fault } = entry;
      if (fault || strings.get('msgid') !== '' || strings.has('msgctxt')) return [toUnit(entry, locales)];
      const header = strings.get('msgstr')?.split('\n') ?? [];
      locales = {
        locale: readLocale(valueOf('language', header)),
        sourceLocale: readLocale(valueOf('x-source-language', header)),
      };
      return [];
    });
  }
  if (isEmpty) throw unreadable('The file holds nothing but comments.');
}

function toUnit(entry: Entry, { locale, sourceLocale }: Locales): Unit {
  const { line, strings } = entry;
  const comments = (mark: string): string[] =>
    entry.comments.filter((text) => text.startsWith(mark)).map((text) => text.slice(mark.length).trim());
  const noted = readNotes(comments('#.'));
  const isOurs = noted.version !== undefined;
  const text = (keyword: string): string => (isOurs ? unspellRefused : String)(strings.get(keyword) ?? '');
  const target = readTarget(text('msgstr'));
  const draft = comments('#,').some((flags) => /(^|[\s,])fuzzy($|[\s,])/.test(flags));
  // Converters from XLIFF put the unit's id among the references, which otherwise are places in source code.
  const references = comments('#:').filter((reference) => /^[^/]+\/[^/]+\/[^/.]+$/.test(reference));
  return {
    line,
    ...(readKey(strings.get('msgctxt'), percentDecode(references[0] ?? '')) ?? { id: strings.get('msgctxt') }),
    locale,
    source: text('msgid'),
    target,
    draft: draft || undefined,
    approved: (!draft && target !== undefined) || undefined,
    ...noted,
    sourceLocale: noted.sourceLocale ?? sourceLocale,
    fault: entry.fault ?? faultOf(entry),
  };
}

function faultOf({ strings }: Entry): Fault | undefined {
  if (strings.has('msgid_plural'))
    return { code: 'plural_forms', reason: 'A field holds one text. Write plural forms as one ICU message.' };
  const missing = ['msgid', 'msgstr'].find((keyword) => !strings.has(keyword));
  return missing ? { code: 'bad_row', reason: `The entry has no ${missing}.` } : undefined;
}
