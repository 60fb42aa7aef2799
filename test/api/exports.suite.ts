import { FILE_FORMATS } from '#contracts';
import { digestOf } from '#contracts/digest';
import { ANY_VERSION, ok } from '../support/api.js';
import { read } from '../support/units.js';
import { draft } from '../support/work.js';
import type { Target } from './suites.js';

export default function (target: Target) {
  let type: string;
  const exported = async (query, of = type) =>
    read(ok(await target.api.get(`/v1/exports/${of}`, { locale: 'de', ...query })));

  beforeAll(async () => {
    const { api } = target;
    type = await api.defineType({ fields: { name: { context: 'On the spine', maxLength: 40 }, description: {} } });
    await api.seed(type, {
      a: { en: { name: 'Book', description: 'Good' }, de: { name: 'Buch', description: { blank: true } } },
      b: { en: 'Pen', de: { name: draft('Stift') } },
      c: { en: 'Ink', de: 'Tinte' },
      d: { et: 'Raamat' },
      e: { de: 'Heft' },
    });
    ok(await api.patch(`/v1/entities/${type}/c`, { fields: { name: 'Blue ink' } }, ANY_VERSION));
  });

  test.each(FILE_FORMATS)('%s holds the work list, and never fallback text', async (format) => {
    expect(await exported({ format })).toMatchObject([
      {
        type,
        id: 'a',
        field: 'name',
        locale: 'de',
        target: 'Buch',
        version: 1,
        context: 'On the spine',
        maxLength: 40,
      },
      { id: 'a', field: 'description', target: '' },
      { id: 'b', target: 'Stift', draft: true },
      { id: 'c', source: 'Blue ink', sourceDigest: digestOf('Blue ink'), target: 'Tinte', approved: undefined },
      { id: 'd', sourceLocale: 'et', source: 'Raamat', version: 0 },
    ]);
    expect((await exported({ format, state: 'missing' })).map(({ id, target }) => [id, target])).toEqual([
      ['d', undefined],
    ]);
  });

  test('it can be narrowed to states and a field', async () => {
    expect((await exported({ state: 'stale,done', field: 'name' })).map(({ id }) => id)).toEqual(['a', 'c']);
  });

  test('it is a download with a name', async () => {
    const { headers } = await target.api.get(`/v1/exports/${type}`, { locale: 'DE', format: 'csv' });
    expect(headers.get('content-type')).toBe('text/csv; charset=utf-8');
    expect(headers.get('content-disposition')).toBe(`attachment; filename="${type}.de.csv"`);
  });

  test('one of several pages has each unit once', async () => {
    const large = await target.api.defineType();
    const ids = Array.from({ length: 1100 }, (_, at) => `e${1000 + at}`);
    await target.api.seed(large, Object.fromEntries(ids.map((id) => [id, { en: 'Same' }])));
    expect((await exported({ format: 'xlsx' }, large)).map(({ id }) => id)).toEqual(ids);
  });

  test('a refusal is a problem, not the start of a file', async () => {
    const codeOf = async (of, query) => (await target.api.get(`/v1/exports/${of}`, query)).body.code;
    expect(await codeOf('nothing', { locale: 'de' })).toBe('type_not_found');
    expect(await codeOf(type, { locale: 'de', field: 'nothing' })).toBe('invalid');
    expect(await codeOf(type, { locale: 'de', format: 'docx' })).toBe('invalid');
  });
}
