import { parse } from 'csv-parse/sync';
import iconv from 'iconv-lite';
import { awkwardUnits, read, unit, write } from '../../../../test/support/units.js';

const CLEAN = 'id,field,target\n007,name,Größe €\nb2,name,"a\nb"\n';
const texts = async (content, options?) =>
  (await read(content, options)).map(({ id, field, target }) => [id, field, target]);
const EXPECTED = [
  ['007', 'name', 'Größe €'],
  ['b2', 'name', 'a\nb'],
];

test.each([
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['semicolons', CLEAN.replaceAll(',', ';')],
  ['tabs', CLEAN.replaceAll(',', '\t')],
  ['sep=;', `sep=;\r\n${CLEAN.replaceAll(',', ';')}`],
  ['spaces after commas', CLEAN.replaceAll(',', ', ')],
  ['UTF-16', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
  ['UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16be')],
  ['a title and empty rows', `Books; "spring, 2024\n,,\n${CLEAN.replace('\nb2', '\n\n,,\nb2')}\n\n`],
  ['headers in another case', CLEAN.replace('id,field,target', 'ID, Field ,Translation')],
  ['a column of notes', CLEAN.replace('target', 'target,my notes').replace('€', '€,ok')],
  ['the header again', CLEAN.replace('\nb2', '\nid,field,target\nb2')],
])('a file with %s reads as the clean one', async (_, content) => expect(await texts(content)).toEqual(EXPECTED));

test('a code page is never guessed', async () => {
  const file = iconv.encode(CLEAN, 'windows-1252');
  await expect(read(file)).rejects.toThrow(/^Line 2: .*not valid UTF-8.*--encoding windows-1252/);
  expect(await texts(file, { encoding: 'Windows-1252' })).toEqual(EXPECTED);
  expect(await texts(`\ufeff${CLEAN}`, { encoding: 'windows-1252' })).toEqual(EXPECTED);
  await expect(read(file, { encoding: 'ansi' })).rejects.toThrow('"ansi" is not a known encoding');
});

test('line ends that were converted throughout are converted back', async () => {
  const file = (await write('csv', [unit('a\nb', 'c\nd')])).toString().replace(/\r?\n/g, '\r\n');
  expect(await read(file)).toMatchObject([{ source: 'a\nb', target: 'c\nd' }]);
  const other = (await write('csv', [unit('a\r\nb', 'c\r\nd')])).toString().replaceAll('\r', '');
  expect(await read(other)).toMatchObject([{ source: 'a\r\nb', target: 'c\r\nd' }]);
});

test('text that a spreadsheet would rewrite as a number is guarded, but an id is not', async () => {
  const file = await write('csv', [unit('1.50', '1/2', { id: '007' })]);
  expect(file.toString()).toContain("\n007,name,'1.50,'1/2,");
});

test('no cell starts like a formula, at whatever delimiter it is split', async () => {
  const file = await write('csv', [...awkwardUnits(), unit('a;=1', ' =1', { id: '=id', context: '@x' })]);
  const cells = parse(file, { bom: true, delimiter: [',', ';', '\t'] }).flat();
  expect(cells).toContain("'=1+1");
  expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
});

test('an empty target is no text, and [blank] is a blank', async () => {
  expect((await read('id,target\na,\nb,[blank]\nc')).map(({ target }) => target)).toEqual([undefined, '', undefined]);
});

test('a bad row is reported with its line, and the others are read', async () => {
  const rows = [
    'id,target,version',
    'a,"x\r\ny"',
    'b,Salz, Pfeffer,1',
    'c,#NAME?',
    'd,"open',
    'e,"x"',
    'f,5" disk',
    'g,x,soon',
  ];
  expect((await read(rows.join('\r\n'))).map(({ line, id, fault }) => [line, id, fault?.reason])).toEqual([
    [2, 'a', undefined],
    [4, 'b', expect.stringContaining('has 4 cells and the header 3')],
    [5, 'c', expect.stringContaining('the error "#NAME?"')],
    [6, 'd', expect.stringContaining('2 lines were read as one row')],
    [8, 'f', undefined],
    [9, 'g', expect.stringContaining('"soon" is not a whole number')],
  ]);
});

test.each([
  ['id,target\na,x\nb,"open\nc,x', /^Line 3: .*never closed/],
  ['id,target,Translation\n', /"target" and "Translation" mean the same/],
])('%j is refused', (content, cause) => expect(read(content)).rejects.toThrow(cause));
