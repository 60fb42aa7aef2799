import { randomUUID } from 'node:crypto';
import { ANY_VERSION, Api, ifMatch, ok } from '../support/api.js';
import type { Target } from './suites.js';

const name = (text) => ({ fields: { name: text } });
const twenty = async (write) =>
  (await Promise.all(Array.from({ length: 20 }, (_, index) => write(index)))).map(({ status }) => status).sort();

export default function (target: Target) {
  let api: Api;
  let type: string;
  let entity: string;
  let translation: string;
  beforeAll(async () => {
    api = target.api;
    type = await api.defineType();
  });
  beforeEach(async () => {
    const id = randomUUID();
    [entity, translation] = [`/v1/entities/${type}/${id}`, `/v1/translations/${type}/${id}`];
    ok(await api.put(entity, name('Book')));
  });

  test('creating needs no version, and changing needs the right one', async () => {
    expect(await api.put(entity, name('A'))).toMatchObject({ status: 428, body: { code: 'version_required' } });
    expect(await api.put(entity, name('A'), ifMatch(7))).toMatchObject({
      status: 412,
      body: { code: 'version_conflict', currentVersion: 1 },
    });
    expect((await api.delete(entity)).status).toBe(428);
    expect((await api.put(entity, name('A'), { 'if-match': 'soon' })).status).toBe(400);
    const changed = await api.put(entity, name('A'), ifMatch(1));
    expect([changed.status, changed.body.version, changed.headers.get('etag')]).toEqual([200, 2, '"2"']);
    expect(await api.put(`${entity}-new`, name('A'), ifMatch(1))).toMatchObject({
      status: 412,
      body: { currentVersion: 0 },
    });
    expect((await api.put(`${entity}-new`, name('A'))).status).toBe(201);
  });

  test('of 20 writers with one version, one succeeds', async () => {
    expect(await twenty((index) => api.put(entity, name(`v${index}`), ifMatch(1)))).toEqual([
      200,
      ...Array(19).fill(412),
    ]);
  });

  test('of 20 writers of a first translation, one succeeds', async () => {
    expect(await twenty((index) => api.patch(`${translation}/de`, name(`v${index}`)))).toEqual([
      201,
      ...Array(19).fill(428),
    ]);
    expect(ok(await api.get(translation)).items).toMatchObject([{ locale: 'de', version: 1 }]);
  });

  test('20 writers who overwrite on purpose all succeed', async () => {
    expect(await twenty((index) => api.patch(entity, name(`v${index}`), ANY_VERSION))).toEqual(Array(20).fill(200));
    expect(ok(await api.get(entity)).version).toBe(21);
  });

  test('two locales are saved at once, right after the entity', async () => {
    const answers = await Promise.all(
      ['de', 'fr'].map((locale) => api.patch(`${translation}/${locale}`, name(locale))),
    );
    expect(answers.map(({ status }) => status)).toEqual([201, 201]);
  });

  test('a write that changes nothing keeps its version', async () => {
    expect(ok(await api.put(entity, name('Book'), ifMatch(1))).version).toBe(1);
    ok(await api.patch(`${translation}/de`, name('Buch')));
    expect(ok(await api.patch(`${translation}/de`, name('Buch'), ifMatch(1))).version).toBe(1);
  });

  test('saving an untranslated entity without typing stores nothing', async () => {
    expect(await api.patch(`${translation}/de`, { fields: { name: '', description: null } })).toMatchObject({
      status: 200,
      body: { version: 0 },
    });
    expect((await api.get(`${translation}/de`)).status).toBe(404);
    expect(ok(await api.get(translation)).items).toEqual([]);
  });

  test('PUT replaces, PATCH merges, and text is kept exactly', async () => {
    const text = ' \t"e\u0301" \\ <b>\r\n\u000b😀 ';
    expect(ok(await api.patch(entity, { fields: { description: text } }, ifMatch(1))).fields).toEqual({
      name: 'Book',
      description: text,
    });
    expect((await api.item(type, entity.split('/').at(-1)!)).fields.description.value).toBe(text);
    expect(ok(await api.put(entity, name('Pen'), ifMatch(2))).fields).toEqual({ name: 'Pen' });
  });

  test('a translation into the source locale names the route to use', async () => {
    expect(await api.patch(`${translation}/EN`, name('x'))).toMatchObject({
      status: 409,
      body: { detail: expect.stringContaining(`PATCH ${entity}`) },
    });
  });

  test('a deleted translation falls back, and can be created again', async () => {
    ok(await api.patch(`${translation}/de`, name('Buch')));
    expect(ok(await api.delete(`${translation}/de`, ifMatch(1)))).toMatchObject({ version: 2, deleted: true });
    expect((await api.item(type, entity.split('/').at(-1)!, 'de')).fields.name.value).toBe('Book');
    expect((await api.patch(`${translation}/de`, name('Heft'), ifMatch(1))).status).toBe(412);
    expect(await api.patch(`${translation}/de`, name('Heft'))).toMatchObject({ status: 201, body: { version: 3 } });
  });

  test('a repeated Idempotency-Key gets the first answer, even at the same moment', async () => {
    const headers = { ...ifMatch(1), 'idempotency-key': randomUUID() };
    expect(await twenty(() => api.put(entity, name('Once'), headers))).toEqual(Array(20).fill(200));
    ok(await api.put(entity, name('Later'), ifMatch(2)));
    expect((await api.put(entity, name('Once'), headers)).body).toMatchObject({ version: 2, ...name('Once') });
    expect(await api.put(entity, name('Other'), headers)).toMatchObject({
      status: 422,
      body: { code: 'idempotency_key_reused' },
    });
    expect(ok(await api.get(entity))).toMatchObject({ version: 3, ...name('Later') });
  });

  test('ids are compared exactly', async () => {
    const fresh = await api.defineType();
    const ids = ['007', '7', 'a/b', 'ü 1', 'A', 'a', 'a/b/de', '%2F', 'lookup', '{"x"}\\'];
    for (const id of ids) {
      expect((await api.put(`/v1/entities/${fresh}/${encodeURIComponent(id)}`, name(id))).status).toBe(201);
      ok(await api.patch(`/v1/translations/${fresh}/${encodeURIComponent(id)}/de`, name(`de ${id}`)));
    }
    for (const id of ids) expect((await api.item(fresh, id, 'de')).fields.name.value).toBe(`de ${id}`);
    expect(await api.ids(fresh)).toEqual(ids.toSorted());
    expect(ok(await api.get(`/v1/translations/${fresh}/a`)).items).toHaveLength(1);
  });

  test('a batch answers in order, and one bad item stops no other', async () => {
    const fresh = await api.defineType();
    const items = [
      { id: 'a', ...name('1') },
      { id: 'a', ...name('2') },
      { id: 'a', expectedVersion: 1, ...name('3') },
      { id: 'b', fields: { nope: 'x' } },
      { id: 'c', ...name('\0') },
      7,
      { id: 'a', expectedVersion: 'any', ...name('4') },
    ];
    const { results } = ok(await api.post(`/v1/entities/${fresh}`, { items }));
    expect(results.map(({ id, status, version }) => [id, status, version])).toEqual([
      ['a', 201, 1],
      ['a', 412, undefined],
      ['a', 200, 2],
      ['b', 422, undefined],
      ['c', 422, undefined],
      [null, 422, undefined],
      ['a', 200, 3],
    ]);
    const translated = ok(
      await api.post(`/v1/translations/${fresh}`, {
        items: ['b', 'a'].map((id) => ({ id, locale: 1031, ...name('Vier') })),
      }),
    );
    expect(translated.results).toMatchObject([
      { status: 404, error: { code: 'entity_not_found' } },
      { status: 201, locale: 'de-DE' },
    ]);
    expect(await api.names(fresh)).toEqual(['4']);
  });

  test("one write's token alone is enough to see it, and stays small for a full batch", async () => {
    const fresh = await api.defineType();
    const ids = Array.from({ length: 1000 }, (_, index) => `e${index}`);
    ok(await api.post(`/v1/entities/${fresh}`, { items: ids.map((id) => ({ id, ...name(id) })) }));
    const written = await api.post(`/v1/translations/${fresh}`, {
      items: ids.map((id) => ({ id, locale: 'fi', ...name('Kirja') })),
    });
    const token = written.headers.get('consistency-token')!;
    const query = { locale: 'fi', 'filter[name]': 'Kirja', total: true };
    expect(ok(await api.get(`/v1/views/${fresh}`, query, { 'consistency-token': token })).total).toBe(1000);
    expect(token.length).toBeLessThan(300);
    expect((await api.get(`/v1/views/${fresh}`, {}, { 'consistency-token': `${token}, what` })).body.code).toBe(
      'invalid_token',
    );
  });
}
