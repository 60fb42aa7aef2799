import { rowOf, workbookOf } from '../../../../test/support/units.js';
import { fileOf, readCatalogue } from '../index.js';

async function load(content, options?) {
  const catalogue = await readCatalogue(fileOf(content), options);
  const entries: any[] = [];
  for await (const entry of catalogue.entries()) entries.push(entry);
  return { ...catalogue, entries };
}

const column = (values, options?) =>
  load(`id;name:en;x\n${values.map((value, at) => `${at};Book;${value}`).join('\n')}`, options);

test.each([
  ['csv', () => 'Catalogue\nID,name:en,Name:de_AT,price,sold,since\n007,Book,Buch,12.5,true,2024-05-31\nb2,Pen,,,no,'],
  [
    'jsonl',
    () =>
      '{"id": "007", "name:en": "Book", "price": 12.5, "sold": true, "since": "2024-05-31", "name:de-AT": "Buch"}\n\n' +
      '{"sold": false, "name:en": "Pen", "id": "b2", "price": null}',
  ],
  [
    'xlsx',
    () => {
      const rows = [
        rowOf('id', 'name:en', 'name:de-AT', 'price', 'sold', 'since'),
        rowOf(
          '007',
          'Book',
          'Buch',
          '<c><v>12.500000000000002</v></c>',
          '<c t="b"><v>1</v></c>',
          '<c s="1"><v>43981</v></c>',
        ),
        rowOf('b2', 'Pen', '<c r="E3" t="b"><v>0</v></c>'),
      ];
      const styles = '<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs>';
      return workbookOf({ a: rows.join('') }, { styles, properties: '<workbookPr date1904="1"/>' });
    },
  ],
])('%s becomes a type, entities and translations', async (format, content) => {
  const { definition, entries, ...rest } = await load(await content());
  expect(rest).toEqual({ format, sourceLocale: 'en', locales: ['de-AT'], count: 2, notes: expect.any(Array) });
  expect(definition).toEqual({
    fields: { name: {} },
    attributes: { price: { type: 'number' }, sold: { type: 'boolean' }, since: { type: 'date' } },
  });
  expect(entries.map(({ line, ...entry }) => entry)).toEqual([
    {
      id: '007',
      fields: { name: 'Book' },
      attributes: { price: 12.5, sold: true, since: '2024-05-31' },
      translations: { 'de-AT': { name: 'Buch' } },
    },
    { id: 'b2', fields: { name: 'Pen' }, attributes: { sold: false }, translations: {} },
  ]);
});

test.each([
  [['1,234', '12,50'], {}, [1.234, 12.5]],
  [['1,234', '12.50'], {}, [1234, 12.5]],
  [['1.234,5', '1 000', '−3', '0,125'], {}, [1234.5, 1000, -3, 0.125]],
  [['1.234'], { decimal: 'comma' }, [1234]],
  [['01/02/2024', '31/01/2024'], {}, ['2024-02-01', '2024-01-31']],
  [['1/2/24'], { dateOrder: 'mdy' }, ['2024-01-02']],
  [
    ['2024/5/31', '2024-05-31 9:30', '2024-05-31T12:00:00+02:00'],
    {},
    ['2024-05-31', '2024-05-31T09:30:00Z', '2024-05-31T12:00:00+02:00'],
  ],
  [['01067', '80331'], {}, ['01067', '80331']],
  [['12345678901234567890', '1'], {}, ['12345678901234567890', '1']],
  [['1.2.10', '1E5'], {}, ['1.2.10', '1E5']],
])('%j with %j is %j', async (values, options, expected) => {
  expect((await column(values, options)).entries.map(({ attributes }) => attributes.x)).toEqual(expected);
});

test.each([
  [['5', '1,234'], 'Line 3: "1,234" in the column "x" can mean 1234 (--decimal point) or 1.234 (--decimal comma)'],
  [['01.02.2024'], 'can mean 2024-02-01 (--date-order dmy) or 2024-01-02 (--date-order mdy)'],
])('%j is ambiguous', (values, message) => expect(column(values)).rejects.toThrow(message));

test('a column that is not all numbers is strings, and says why', async () => {
  const { definition, notes } = await column(['1', '2', 'n/a']);
  expect(definition.attributes).toEqual({ x: { type: 'string' } });
  expect(notes).toEqual([expect.stringContaining('"n/a" in line 4 is not a number')]);
});

test('what may not be meant as it is read gets a note', async () => {
  expect((await column(['$12', '$3'])).notes).toEqual([
    expect.stringContaining('"$12" in line 2 is not a plain number'),
  ]);
  expect((await column(['red', 'AB-12'])).notes).toEqual([]);
  expect((await load('id,name:en,price\na,Book,1\nTotal,,1')).notes).toEqual([
    expect.stringContaining('without is in line 3'),
  ]);
});

test('an existing type decides what its columns are', async () => {
  const definition = {
    fields: { name: { maxLength: 9 } },
    attributes: { price: { type: 'number' }, maker: { type: 'reference', to: 'maker' } },
  };
  const found = await load('id,Name,Price,maker\na,Book,1.5,7\nb,Pen,n/a,8', { definition });
  expect(found).toMatchObject({ definition, sourceLocale: undefined });
  expect(found.entries).toMatchObject([
    { attributes: { price: 1.5, maker: '7' } },
    { fault: { reason: '"n/a" in the column "Price" is not a number.' } },
  ]);
});

test('options name the id column and the source locale, and markup sets the format', async () => {
  const content = 'SKU,constructor:en,constructor:de,Größe (cm)\na,[blank],<b>Buch</b>,3';
  expect(await load(content, { idColumn: 'sku', sourceLocale: 'DE' })).toMatchObject({
    definition: { fields: { constructor: { format: 'html' } }, attributes: { Grosse_cm: { type: 'number' } } },
    notes: ['The column "Größe (cm)" is named Grosse_cm.'],
    entries: [{ id: 'a', fields: { constructor: '<b>Buch</b>' }, translations: { en: { constructor: '' } } }],
  });
});

test('a bad line is reported, and the others are read', async () => {
  const lines = [
    '{"id": 1, "name:en": "a"}',
    '{"id": 2,',
    '{"name:en": "c"}',
    '{"id": 4, "tags": []}',
    '{"id": 12345678901234567890}',
  ];
  expect((await load(lines.join('\n'))).entries.map(({ fault }) => fault?.reason)).toEqual([
    undefined,
    'The line is not a JSON object.',
    'The row has no id.',
    'The column "tags" holds a list or an object.',
    'The column "id" holds a number too large to be exact.',
  ]);
});

test.each([
  ['sku,name:en\na,b', '--id-column'],
  ['id,name\na,b', 'as in "name:en"'],
  ['id,name:english\na,b', '"english" is not a language tag'],
  ['id,name:en,NAME:EN\na,b,c', 'mean the same'],
  ['id,name:en,\na,b,c', 'Column 3 holds "c", but has no name'],
  ['id,name:en,価格\na,b,c', 'needs another name'],
  ['[{"id": "a"}]', 'not one object on each line'],
])('%j is refused', (content, cause) => expect(load(content)).rejects.toThrow(cause));

test('of two sheets, one must be chosen', async () => {
  const file = await workbookOf({
    a: rowOf('id', 'name:en') + rowOf('1', 'A'),
    b: rowOf('id', 'name:en') + rowOf('2', 'B'),
  });
  await expect(load(file)).rejects.toThrow('Choose one with --sheet');
  expect((await load(file, { sheet: 'b' })).entries).toMatchObject([{ id: '2' }]);
});
