import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, temporaryFolder } from '../../../../test/support/process.js';
import { loadMappings } from './mapping-file.js';

const folder = temporaryFolder();
afterAll(() => folder.remove());

function load(content: string | Buffer) {
  const file = join(folder.path, 'mapping.yaml');
  writeFileSync(file, content);
  return loadMappings(file, 'entities');
}

const text = 'entities: [{ topic: shop, type: product, id: schlüssel }]';

test('the example in the docs is valid', async () => {
  const [, example] = /```yaml\n([^`]*)```/.exec(readFileSync(join(ROOT, 'docs/intake.md'), 'utf8'))!;
  expect(await load(example)).toMatchObject([{ topic: 'shop.public.products', format: 'debezium' }]);
});

test.each(['utf8', 'utf16le'] as const)('reads %s with a byte order mark', async (encoding) => {
  expect(await load(Buffer.from(`\ufeff${text}`, encoding))).toMatchObject([{ id: { path: ['schlüssel'] } }]);
});

test.each([
  [Buffer.from(text, 'latin1'), /mapping\.yaml: it is not UTF-8/],
  ['# Nothing yet', /it is empty/],
  ['entities:\n\t- topic: shop', /line 2/],
  ['translations: [{ topic: shop, type: product, id: id }]', /translations\.0\.locale/],
])('names the fault of file %#', async (content, reason) => {
  await expect(load(content)).rejects.toThrow(reason);
});
