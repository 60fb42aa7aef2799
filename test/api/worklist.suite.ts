import { ANY_VERSION, ifMatch, ok } from '../support/api.js';
import { draft, workItems } from '../support/work.js';
import type { Target } from './suites.js';

const counts = (missing, stale, draft, done) => ({ missing, stale, draft, done });

export default function (target: Target) {
  let type;
  const keys = async (query, of = type) =>
    (await workItems(target.api, of, { locale: 'de', ...query })).map(({ id, field }) => `${id}.${field}`).join(' ');
  const coverage = async (query) => ok(await target.api.get('/v1/coverage', { type, ...query })).items;

  beforeAll(async () => {
    const { api } = target;
    type = await api.defineType({
      fields: { name: { maxLength: 40, context: 'On the shelf' }, note: { format: 'html' } },
    });
    await api.seed(type, {
      a: { en: { name: 'Green apple', note: '<p>Crisp and <b>sweet</b></p>' }, de: 'Grüner Apfel' },
      b: { en: 'Book', de: 'Buch' },
      c: { en: { name: 'Cup', note: 'Holds tea' }, de: { name: draft('Tasse'), note: { blank: true } } },
      d: { de: 'Dose' },
      e: { sv: { name: 'Äpple', note: { blank: true } } },
      gone: { en: 'Gone', de: 'Weg' },
    });
    ok(await api.patch(`/v1/entities/${type}/b`, { fields: { name: 'Thick novel' } }, ANY_VERSION));
    ok(await api.delete(`/v1/entities/${type}/gone`, ANY_VERSION));
  });

  test('an item has what a translator needs', async () => {
    const { digests } = ok(await target.api.get(`/v1/entities/${type}/b`));
    const items = await workItems(target.api, type, { locale: 'de' });
    expect(items[2]).toEqual({
      id: 'b',
      field: 'name',
      state: 'stale',
      version: 1,
      sourceLocale: 'en',
      source: 'Thick novel',
      sourceDigest: digests.name,
      target: 'Buch',
      draft: null,
      stale: true,
      previousSource: 'Book',
      fallback: null,
      format: 'text',
      maxLength: 40,
      context: 'On the shelf',
    });
    expect(items).toMatchObject([
      { id: 'a', field: 'name', state: 'done', stale: false, previousSource: null },
      { id: 'a', field: 'note', state: 'missing', version: 1, target: null, format: 'html' },
      { id: 'b' },
      { id: 'c', state: 'draft', target: null, draft: 'Tasse', fallback: { value: 'Cup', locale: 'en' } },
      { id: 'c', state: 'done', target: { blank: true } },
      { id: 'e', state: 'missing', version: 0, sourceLocale: 'sv' },
    ]);
  });

  test.each([
    [{ state: 'missing' }, 'a.note e.name'],
    [{ state: 'stale,draft' }, 'b.name c.name'],
    [{ state: 'done', field: 'note' }, 'c.note'],
    [{ field: 'name', limit: 1 }, 'a.name b.name c.name e.name'],
    [{ limit: 1 }, 'a.name a.note b.name c.name c.note e.name'],
    [{ q: 'APPLE green' }, 'a.name'],
    [{ q: 'gruner' }, 'a.name'],
    [{ q: 'äpple' }, 'a.name e.name'],
    [{ q: 'sweet' }, 'a.note'],
    [{ q: '<b>' }, ''],
    [{ q: '%' }, ''],
    [{ q: 'novel', state: 'done' }, ''],
    [{ q: 'tasse', state: 'draft' }, 'c.name'],
    [{ locale: 'en' }, 'd.name e.name'],
    [{ locale: 'fi', limit: 2 }, 'a.name a.note b.name c.name c.note d.name e.name'],
    [{ locale: 'fi', field: 'note', state: 'missing' }, 'a.note c.note'],
    [{ locale: 'fi', state: 'done' }, ''],
    [{ locale: 'fi', q: 'dose' }, 'd.name'],
  ])('%j lists "%s"', async (query, expected) => {
    expect(await keys(query)).toBe(expected);
  });

  test('text from the chain is shown as the fallback, and leaves the field missing', async () => {
    expect(ok(await target.api.get(`/v1/worklist/${type}`, { locale: 'de_AT', limit: 1 }))).toMatchObject({
      locale: 'de-AT',
      items: [{ state: 'missing', version: 0, target: null, fallback: { value: 'Grüner Apfel', locale: 'de' } }],
    });
  });

  test('the last page has no cursor, even if it is full', async () => {
    expect(ok(await target.api.get(`/v1/worklist/${type}`, { locale: 'de', limit: 6 })).nextCursor).toBeNull();
  });

  test('coverage counts fields and words of source text, without markup', async () => {
    expect(await coverage({})).toEqual([
      { type, locale: 'de', fields: counts(2, 1, 1, 2), words: counts(4, 2, 1, 4) },
      { type, locale: 'en', fields: counts(2, 0, 0, 0), words: counts(2, 0, 0, 0) },
      { type, locale: 'sv', fields: counts(6, 0, 0, 0), words: counts(11, 0, 0, 0) },
    ]);
  });

  test('in a locale that has no text yet, everything is missing', async () => {
    expect(await coverage({ locale: 'fi' })).toMatchObject([{ fields: counts(7, 0, 0, 0), words: { missing: 12 } }]);
    const fresh = await target.api.defineType();
    await target.api.seed(fresh, { a: { en: 'Two words' } });
    expect(await coverage({ type: fresh })).toEqual([]);
    expect(await coverage({ type: fresh, locale: 'fi' })).toMatchObject([{ words: counts(2, 0, 0, 0) }]);
  });

  test('the version is one that a write accepts, also after a delete or when an id is used again', async () => {
    const { api } = target;
    const type = await api.defineType({ fields: { constructor: {} } });
    const fields = { constructor: 'Text' };
    await api.seed(type, { a: { en: fields, de: fields }, b: { en: fields, de: fields }, c: { en: {}, de: fields } });
    ok(await api.delete(`/v1/translations/${type}/a/de`, ANY_VERSION));
    ok(await api.delete(`/v1/entities/${type}/b`, ANY_VERSION));
    ok(await api.put(`/v1/entities/${type}/b`, { fields }));
    const items = await workItems(api, type, { locale: 'de' });
    expect(items).toMatchObject(['a', 'b'].map((id) => ({ id, state: 'missing', version: 0, target: null })));
    for (const { id } of items) ok(await api.patch(`/v1/translations/${type}/${id}/de`, { fields }, ifMatch(0)));
    expect(await keys({ state: 'done' }, type)).toBe('a.constructor b.constructor');
  });

  test.each([
    [{ locale: undefined }, 'invalid'],
    [{ state: 'lost' }, 'invalid'],
    [{ field: 'colour' }, 'invalid'],
    [{ cursor: 'nonsense' }, 'invalid_cursor'],
  ])('%j is refused', async (query, code) => {
    expect((await target.api.get(`/v1/worklist/${type}`, { locale: 'de', ...query })).body.code).toBe(code);
  });

  test('an unknown type is a 404', async () => {
    expect((await target.api.get('/v1/worklist/nothing', { locale: 'de' })).status).toBe(404);
    expect((await target.api.get('/v1/coverage', { type: 'nothing' })).status).toBe(404);
  });
}
