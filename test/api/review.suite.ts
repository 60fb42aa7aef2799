import { ANY_VERSION, ifMatch, ok } from '../support/api.js';
import { draft, workItems } from '../support/work.js';
import type { Target } from './suites.js';

export default function (target: Target) {
  let type;
  let entities = 0;

  beforeAll(async () => {
    type = await target.api.defineType({
      fields: { name: { maxLength: 30 }, description: { format: 'html' }, stock: { format: 'icu' } },
    });
  });

  const given = async (texts) => {
    const { api } = target;
    const id = `e${++entities}`;
    await api.seed(type, { [id]: texts });
    const path = `/v1/translations/${type}/${id}/de`;
    return {
      id,
      path,
      write: (fields) => api.patch(path, { fields }, ANY_VERSION),
      changeSource: async (fields) => ok(await api.patch(`/v1/entities/${type}/${id}`, { fields }, ANY_VERSION)),
      shown: async () => (await api.item(type, id, 'de')).fields.name,
      work: async () => (await workItems(api, type, { locale: 'de' })).filter((item) => item.id === id),
    };
  };

  test('a draft sits beside the live text, unserved and unsearched, until it is approved', async () => {
    const { api } = target;
    const { id, path, write, shown } = await given({ en: 'Book', de: 'Buch' });
    expect(ok(await write({ name: draft('Wälzer') }))).toMatchObject({
      fields: { name: 'Buch' },
      drafts: { name: 'Wälzer' },
    });
    expect((await shown()).value).toBe('Buch');
    expect(await api.ids(type, { locale: 'de', q: 'wälzer' })).toEqual([]);

    expect((await api.post(`${path}/approve`)).status).toBe(428);
    expect((await api.post(`${path}/approve`, {}, ifMatch(1))).body).toMatchObject({ status: 412, currentVersion: 2 });
    const approved = ok(await api.post(`${path}/approve`, undefined, ifMatch(2)));
    expect(approved).toMatchObject({ version: 3, fields: { name: 'Wälzer' } });
    expect(approved).not.toHaveProperty('drafts');
    expect(await api.ids(type, { locale: 'de', q: 'wälzer' })).toEqual([id]);
    expect(ok(await api.post(`${path}/approve`, {}, ifMatch(3))).version).toBe(3);
  });

  test('drafts are approved, and discarded, by field', async () => {
    const { path, write, work } = await given({
      en: { name: 'Book', description: 'Good' },
      de: { name: draft('Buch'), description: draft('Gut') },
    });
    expect((await target.api.post(`${path}/approve`, { fields: ['colour'] }, ANY_VERSION)).status).toBe(422);
    ok(await target.api.post(`${path}/approve`, { fields: ['name'] }, ANY_VERSION));
    expect(await work()).toMatchObject([{ state: 'done' }, { state: 'draft' }]);
    ok(await write({ name: { value: null, draft: true }, description: { value: null, draft: true } }));
    expect(await work()).toMatchObject([{ target: 'Buch' }, { state: 'missing', draft: null }]);
  });

  test('a draft of a source text that has changed goes live as stale', async () => {
    const { path, changeSource, shown, work } = await given({ en: 'Book', de: { name: draft('Buch') } });
    await changeSource({ name: 'Novel' });
    expect(await work()).toMatchObject([{ state: 'draft', stale: true, previousSource: 'Book' }]);
    ok(await target.api.post(`${path}/approve`, {}, ANY_VERSION));
    expect(await shown()).toEqual({ value: 'Buch', locale: 'de', stale: true });
  });

  test('in a bulk approval, one bad item does not stop the others', async () => {
    const texts = { en: 'Book', de: { name: draft('Buch') } };
    const [a, b, c] = [await given(texts), await given(texts), await given({ en: 'Book' })];
    const items = [
      [a, 1],
      [b, 7],
      [c, 'any'],
    ].map(([{ id }, expectedVersion]: any) => ({ id, locale: 'de', expectedVersion }));
    const { results } = ok(await target.api.post(`/v1/translations/${type}/approve`, { items }));
    expect(results.map(({ status }) => status)).toEqual([200, 412, 404]);
    expect([(await a.shown()).value, (await b.shown()).value]).toEqual(['Buch', 'Book']);
  });

  test('a stale text shows its old source, stays stale when it is sent again, and can be confirmed', async () => {
    const { api } = target;
    const [a, b] = [await given({ en: 'Color', de: 'Farbe' }), await given({ en: 'Gray', de: 'Grau' })];
    await a.changeSource({ name: 'Colur' });
    await a.changeSource({ name: 'Colour' });
    await b.changeSource({ name: 'Grey' });
    expect(ok(await a.write({ name: 'Farbe' }))).toMatchObject({ version: 1, stale: ['name'] });
    expect(await a.work()).toMatchObject([{ state: 'stale', source: 'Colour', previousSource: 'Color' }]);

    expect(ok(await api.post(`${a.path}/confirm`, {}, ifMatch(1)))).toMatchObject({ version: 2, stale: [] });
    await api.batch(`/v1/translations/${type}/confirm`, [{ id: b.id, locale: 'de', expectedVersion: 1 }]);
    for (const { work } of [a, b]) expect(await work()).toMatchObject([{ state: 'done', previousSource: null }]);
  });

  test('a late translation is checked against, and shows, the source text that it names', async () => {
    const { write, changeSource, work } = await given({ en: 'Hi {name}' });
    const [{ sourceDigest }] = await work();
    await changeSource({ name: 'Hello' });
    ok(await write({ name: { value: 'Hallo {name}', sourceDigest } }));
    expect(await work()).toMatchObject([{ state: 'stale', previousSource: 'Hi {name}' }]);
  });

  test('a text that no longer fits its source cannot be confirmed', async () => {
    const { path, changeSource } = await given({ en: 'Hi', de: 'Hallo' });
    await changeSource({ name: 'Hi {name}' });
    expect((await target.api.post(`${path}/confirm`, {}, ANY_VERSION)).body.code).toBe('check_failed');
  });

  test('a write that fails a check names each fault and stores nothing, even as a draft', async () => {
    const { path, write } = await given({ en: { name: 'Hi {name}', description: '<b>Hi</b>', stock: '{n} left' } });
    const { body } = await write({ name: draft('Hallo'), description: '<b onclick=x>Hi</b>', stock: '{n übrig' });
    expect(body).toMatchObject({ status: 422, code: 'check_failed' });
    expect(body.errors.map(({ path, check }) => `${path} ${check}`)).toEqual([
      'fields.name placeholders',
      'fields.description markup',
      'fields.stock icu',
    ]);
    expect((await target.api.get(path)).status).toBe(404);
  });

  test('a field without source text takes no script', async () => {
    const { write } = await given({ en: 'Book' });
    expect((await write({ description: '<script>alert(1)</script>' })).body.code).toBe('check_failed');
    ok(await write({ description: '<p>Nur hier</p>' }));
  });

  test('batches and source text are checked too, and warnings come back with the write', async () => {
    const { api } = target;
    const { id } = await given({ en: '12 cups, 100% sure' });
    const items = Object.entries({ de: '21 Tassen, 100 % sicher', fr: '12 %s' }).map(([locale, name]) => {
      return { id, locale, fields: { name } };
    });
    expect(ok(await api.post(`/v1/translations/${type}`, { items })).results).toMatchObject([
      { status: 201, warnings: [{ check: 'numbers' }] },
      { status: 422, error: { code: 'check_failed' } },
    ]);
    const source = await api.patch(`/v1/entities/${type}/${id}`, { fields: { stock: '{n, plural}' } }, ANY_VERSION);
    expect(source.body.errors).toMatchObject([{ path: 'fields.stock', check: 'icu' }]);
  });
}
