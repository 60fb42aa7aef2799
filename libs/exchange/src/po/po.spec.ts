import { execFileSync } from 'node:child_process';
import iconv from 'iconv-lite';
import { describeWithTools } from '../../../../test/support/kafka.js';
import { awkwardUnits, essence, read, unit, write } from '../../../../test/support/units.js';

const header = (charset) =>
  `msgid ""\nmsgstr ""\n"Language: pt_BR\\n"\n"Content-Type: text/plain; charset=${charset}\\n"\n\n`;

test('a file is read in its declared encoding, without its obsolete entries', async () => {
  const entries =
    '#, fuzzy\n#~ msgid "a"\n#~ msgstr "b"\n\nmsgctxt "b1/name"\nmsgid "Apple"\nmsgstr "Ma"\n  "çã \\303\\251\\x21"\n';
  expect(await read(iconv.encode((header('ISO-8859-1') + entries).replaceAll('\n', '\r\n'), 'latin1'))).toMatchObject([
    { line: 10, id: 'b1', field: 'name', locale: 'pt-BR', target: 'Maçã é!', draft: undefined },
  ]);
});

test('a bad entry is reported, and the others are read', async () => {
  const entries = [
    'msgctxt "a"\nmsgid "x"\nmsgstr "a "quoted" word"',
    'msgctxt "b"\nmsgid "x"\nmsgid_plural "xs"\nmsgstr[0] "y"\nmsgstr[1] "ys"',
    'msgctxt "c"\nmsgid "x"',
    '#, c-format, fuzzy\nmsgctxt "d"\nmsgid "x"\nmsgstr "y"',
  ];
  expect(await read(header('UTF-8') + entries.join('\n\n'))).toMatchObject([
    { id: 'a', fault: { code: 'bad_row', reason: expect.stringContaining('Line 8 is not valid PO') } },
    { id: 'b', fault: { code: 'plural_forms' } },
    { id: 'c', fault: { reason: 'The entry has no msgstr.' } },
    { id: 'd', target: 'y', draft: true, fault: undefined },
  ]);
});

describeWithTools(['msgfmt', 'msgcat'], 'gettext', () => {
  const units = [
    ...awkwardUnits(),
    unit('Book', '', { id: 'blank', context: 'Two\nlines\\', maxLength: 9 }),
    unit('Book', undefined, { id: 'ü 1/\x04', sourceLocale: 'et' }),
    unit('A long text. '.repeat(20), 'Alt', { id: 'stale', state: 'stale', previousSource: 'Old\n"text"' }),
  ];

  test('msgfmt accepts an export', async () => {
    const compiled = execFileSync('msgfmt', ['--check', '--use-fuzzy', '-o', '-', '-'], {
      input: await write('po', units),
      stdio: 'pipe',
    });
    expect(compiled.includes('Salt & Pepper')).toBe(true);
  });

  test('what msgcat makes of it reads the same', async () => {
    const rewritten = execFileSync('msgcat', ['--width=30', '--indent', '-'], {
      input: await write('po', units),
      stdio: 'pipe',
    });
    expect((await read(rewritten)).map(essence)).toEqual(units.map(essence));
  });
});
