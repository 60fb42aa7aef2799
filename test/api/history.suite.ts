import { ANY_VERSION, ifMatch, ok } from '../support/api.js';
import { eventually } from '../support/wait.js';
import { draft } from '../support/work.js';
import type { Target } from './suites.js';

export default function (target: Target) {
  let type;
  let entities = 0;

  beforeAll(async () => {
    type = await target.api.defineType({
      fields: { name: {}, description: {} },
      attributes: { price: { type: 'number' } },
    });
  });

  const given = async (texts) => {
    const id = `e${++entities}`;
    await target.api.seed(type, { [id]: texts });
    return { id, entity: `/v1/entities/${type}/${id}`, translation: `/v1/translations/${type}/${id}/de` };
  };
  const history = async (path, query?) => ok(await target.api.get(`${path}/history`, query));
  const write = async (path, fields) => ok(await target.api.patch(path, { fields }, ANY_VERSION));
  const revert = (path, toVersion, headers = ANY_VERSION) => target.api.post(`${path}/revert`, { toVersion }, headers);

  test("a translation's history says what changed, who changed it, when and how", async () => {
    const { translation } = await given({ en: 'Book', de: 'Buch' });
    await write(translation, { name: draft('Band') });
    ok(await target.api.post(`${translation}/approve`, {}, ANY_VERSION));
    ok(await target.api.delete(translation, ANY_VERSION));
    const { items } = await history(translation);
    expect(items).toMatchObject([
      { version: 4, event: 'TranslationDeleted', state: { deleted: true } },
      { version: 3, event: 'DraftsApproved', changed: ['fields.name', 'drafts.name'] },
      { version: 2, changed: ['drafts.name'], state: { fields: { name: 'Buch' }, drafts: { name: 'Band' } } },
      { version: 1, event: 'TranslationCreated', actor: 'anonymous', door: 'http' },
    ]);
    const times = items.map(({ time }) => new Date(time).toISOString());
    expect(times).toEqual(times.toSorted().reverse());
  });

  describe.each(['entity', 'translation'])('of one %s', (kind) => {
    const threeVersions = async () => {
      const paths = await given({ en: 'One', de: 'One' });
      const path = paths[kind];
      for (const name of ['Two', 'Three']) {
        // Times have milliseconds, and two versions must not share one.
        const [{ time }] = (await history(path)).items;
        await eventually(() => Date.now() > Date.parse(time) + 1);
        await write(path, { name, description: name });
      }
      return { ...paths, path };
    };

    test('history comes in pages, newest first', async () => {
      const { path } = await threeVersions();
      const first = await history(path, { limit: 2 });
      expect(first.items).toMatchObject([{ version: 3 }, { version: 2 }]);
      expect(await history(path, { cursor: first.nextCursor })).toMatchObject({
        items: [{ version: 1 }],
        nextCursor: null,
      });
      expect((await target.api.get(`${path}/history`, { cursor: 'x' })).body.code).toBe('invalid_cursor');
    });

    test('asOf reads the version of that time', async () => {
      const { path } = await threeVersions();
      const asOf = (time) => target.api.get(path, { asOf: time });
      for (const { time, state } of (await history(path)).items) expect(ok(await asOf(time))).toEqual(state);
      expect(ok(await asOf('2999-01-01T00:00:00+02:00')).version).toBe(3);
      expect((await asOf('2001-01-01')).status).toBe(404);
      expect((await asOf('yesterday')).status).toBe(422);
    });

    test('a revert is a new version, and readers see it', async () => {
      const { id, path } = await threeVersions();
      expect((await revert(path, 1, ifMatch(2))).status).toBe(412);
      expect((await revert(path, 9)).body.code).toBe('version_not_found');
      const { version, fields } = ok(await revert(path, 1, ifMatch(3)));
      expect({ version, fields }).toEqual({ version: 4, fields: { name: 'One' } });
      expect((await history(path)).items.map(({ state }) => state.fields.name)).toEqual(['One', 'Three', 'Two', 'One']);
      const shown = await target.api.item(type, id, kind === 'entity' ? 'en' : 'de');
      expect(shown.fields).toMatchObject({ name: { value: 'One' }, description: null });
      expect(ok(await revert(path, 1)).version).toBe(4);
    });
  });

  test('reverting an entity brings back its attributes, and makes its translations current again', async () => {
    const { id, entity } = await given({ en: 'Book', de: 'Buch', attributes: { price: 5 } });
    ok(await target.api.patch(entity, { fields: { name: 'Novel' }, attributes: { price: 9 } }, ANY_VERSION));
    ok(await revert(entity, 1));
    expect(await target.api.item(type, id, 'de')).toMatchObject({
      attributes: { price: 5 },
      fields: { name: { stale: false } },
    });
  });

  test('a reverted translation is stale if its source text has moved on', async () => {
    const { entity, translation } = await given({ en: 'Book', de: 'Buch' });
    await write(entity, { name: 'Novel' });
    await write(translation, { name: 'Roman' });
    expect(ok(await revert(translation, 1))).toMatchObject({ fields: { name: 'Buch' }, stale: ['name'] });
  });

  test('a revert undoes the deletion of a translation', async () => {
    const { translation } = await given({ en: 'Book', de: 'Buch' });
    ok(await target.api.delete(translation, ANY_VERSION));
    expect(await revert(translation, 1)).toMatchObject({ status: 201, body: { version: 3, fields: { name: 'Buch' } } });
  });

  test('a revert cannot bring back text that the field no longer allows', async () => {
    const { api } = target;
    const type = await api.defineType({ fields: { name: {} } });
    await api.seed(type, { e: { en: 'Book', de: '<script>alert(1)</script>' } });
    const path = `/v1/translations/${type}/e/de`;
    await write(path, { name: 'Buch' });
    await write(path, { name: draft('<img src=x onerror=alert(1)>') });
    ok(await api.put(`/v1/types/${type}`, { fields: { name: { format: 'html' } } }, ANY_VERSION));
    expect((await revert(path, 1)).body.code).toBe('check_failed');
    expect((await api.post(`${path}/approve`, {}, ANY_VERSION)).body.code).toBe('check_failed');
  });

  test("an id that is used again has none of the old translations' past", async () => {
    const { api } = target;
    const { entity, translation } = await given({ en: 'Book', de: 'Buch' });
    ok(await api.delete(entity, ANY_VERSION));
    expect((await history(entity)).items[0].event).toBe('EntityDeleted');
    ok(await api.put(entity, { fields: { name: 'Pen' } }));
    expect((await api.get(`${translation}/history`)).status).toBe(404);
    await write(translation, { name: 'Stift' });
    expect((await history(translation)).items).toMatchObject([{ state: { fields: { name: 'Stift' } } }]);
    expect((await revert(translation, 1)).body.code).toBe('version_not_found');
  });
}
