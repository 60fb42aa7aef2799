import { buffer } from 'node:stream/consumers';
import { HEADER, read, rowOf, unit, workbookOf } from '../../../../test/support/units.js';
import { SharedStrings } from './shared-strings.js';
import { writeXlsx } from './write-xlsx.js';

const HEAD = rowOf('id', 'target');
const number = (value, style = 0) => `<c s="${style}"><v>${value}</v></c>`;

test('shared, formatted and computed text is text', async () => {
  const strings = ['<r><t>Bu</t></r><r><rPr><b/></rPr><t>ch_x000B_</t></r><rPh><t>ブ</t></rPh>'];
  const rows = rowOf('a', '<c t="s"><v>0</v></c>') + rowOf('b', '<c t="str"><f>A1</f><v>Stift</v></c>');
  const file = await workbookOf({ Notes: rowOf('Read me'), Work: rowOf('Title') + HEAD + rows }, { strings });
  expect(await read(file)).toMatchObject([
    { sheet: 'Work', line: 3, id: 'a', target: 'Buch\v' },
    { sheet: 'Work', line: 4, id: 'b', target: 'Stift' },
  ]);
});

test('a target that the spreadsheet reinterpreted is refused', async () => {
  const styles = `<numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="9"/><xf numFmtId="164"/></cellXfs>`;
  const targets = [number(45443, 1), number(-0.05, 2), '<c t="e"><v>#NAME?</v></c>', '<c><f>1+1</f></c>', number(1984)];
  const units = await read(
    await workbookOf({ a: HEAD + targets.map((cell) => rowOf(number(7, 3), cell)).join('') }, { styles }),
  );
  expect(units.map(({ fault, target }) => fault?.reason ?? target)).toEqual([
    expect.stringContaining('the date "2024-05-31"'),
    expect.stringContaining('the percentage "-0.05"'),
    expect.stringContaining('the error "#NAME?"'),
    expect.stringContaining('no saved result'),
    '1984',
  ]);
  expect(units[0].id).toBe('007');
});

test('a CSV export that was saved as a workbook loses its apostrophes, and a workbook keeps them', async () => {
  const targetOf = async (...columns) =>
    (await read(await workbookOf({ a: rowOf('id', 'target', ...columns) + rowOf('a', "'=1") })))[0].target;
  expect(await targetOf('source_digest')).toBe('=1');
  expect(await targetOf('source_digest', 'text_part')).toBe("'=1");
  expect(await targetOf()).toBe("'=1");
});

test('a long text that has lost one of its rows is refused', async () => {
  const rows = [
    rowOf('id', 'target', 'text_part'),
    rowOf('a', 'x', '1 of 3'),
    rowOf('a', 'z', '3 of 3'),
    rowOf('b', 'y'),
  ];
  const units = await read(await workbookOf({ a: rows.join('') }));
  expect(units.map(({ id, fault }) => `${id} ${fault?.code}`)).toEqual(['a incomplete', 'a incomplete', 'b undefined']);
});

test('a full sheet is followed by another', async () => {
  const units = await read(await buffer(writeXlsx(HEADER, [[...'abc'].map((id) => unit('Book', 'Buch', { id }))], 3)));
  expect(units.map(({ sheet, line, id }) => `${sheet}:${line}:${id}`)).toEqual([
    'Translations:2:a',
    'Translations:3:b',
    'Translations 2:2:c',
  ]);
});

test('shared strings are found in any order, though most are not in memory', () => {
  const strings = new SharedStrings();
  const textAt = (index) => `${index}é`.repeat(index % 500 === 0 ? 3000 : 20);
  for (let index = 0; index < 30_000; index++) strings.add(textAt(index));
  const indexes = Array.from({ length: 1000 }, (_, step) => (step * 7919) % 30_000);
  expect(indexes.filter((index) => strings.get(index) !== textAt(index))).toEqual([]);
  expect(strings.get(30_000)).toBeUndefined();
  strings.close();
});
