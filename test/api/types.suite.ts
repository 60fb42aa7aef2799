import { ANY_VERSION, ok } from '../support/api.js';
import type { Target } from './suites.js';

export default function (target: Target) {
  test('a type reads back as it was written, and is listed', async () => {
    const definition = {
      fields: { title: {}, body: { format: 'html' } },
      attributes: { price: { type: 'number' } },
      indexes: [['price', 'title']],
    };
    const type = await target.api.defineType(definition);
    expect(ok(await target.api.get(`/v1/types/${type}`))).toEqual({ type, version: 1, ...definition });
    expect(ok(await target.api.get('/v1/types')).items).toContainEqual({ type, version: 1, ...definition });
    expect(ok(await target.api.put(`/v1/types/${type}`, definition, ANY_VERSION)).version).toBe(1);
    expect(ok(await target.api.get(`/v1/views/${type}`))).toEqual({ locale: 'en', items: [], nextCursor: null });
  });

  test('changing a type loses no stored text', async () => {
    const { api } = target;
    const whole = { fields: { name: {}, note: {} }, attributes: { size: { type: 'string' } } };
    const type = await api.defineType(whole);
    await api.seed(type, {
      e: { en: { name: 'Book', note: 'Keep' }, de: { note: 'Bleibt' }, attributes: { size: 'XL' } },
    });

    ok(
      await api.put(
        `/v1/types/${type}`,
        { fields: { name: {} }, attributes: { size: { type: 'number' } } },
        ANY_VERSION,
      ),
    );
    const narrowed = await api.item(type, 'e', 'de');
    expect([Object.keys(narrowed.fields), narrowed.attributes]).toEqual([['name'], {}]);
    ok(await api.put(`/v1/entities/${type}/e`, { fields: { name: 'Novel' }, attributes: { size: 'XL' } }, ANY_VERSION));

    ok(await api.put(`/v1/types/${type}`, whole, ANY_VERSION));
    expect(await api.item(type, 'e', 'de')).toMatchObject({
      attributes: { size: 'XL' },
      fields: { note: { value: 'Bleibt', stale: false } },
    });
  });

  test('names that JavaScript or SQL knows are names like any other', async () => {
    const type = await target.api.defineType({
      fields: { constructor: {}, toString: {}, order: {} },
      attributes: { valueOf: { type: 'number' } },
    });
    await target.api.seed(type, { a: { en: { constructor: 'Ferrari' }, de: { order: 'x' } }, b: { en: {} } });
    const items = await target.api.walk(type, { locale: 'de', sort: 'constructor,valueOf', limit: 1 });
    expect(JSON.stringify(items[1])).toBe(
      '{"id":"b","version":1,"attributes":{},"fields":{"constructor":null,"toString":null,"order":null}}',
    );
    expect(items[0].fields.constructor.value).toBe('Ferrari');
  });

  test('a reference may come before its entity, and guards it against deletion', async () => {
    const { api } = target;
    const category = await api.defineType();
    const product = await api.defineType({
      fields: { name: {} },
      attributes: { category: { type: 'reference', to: category } },
    });
    const inCategory = (id) => ({ en: 'x', attributes: { category: id } });
    await api.seed(product, {
      p1: inCategory('toys'),
      p2: inCategory('toys'),
      p3: inCategory('toys'),
      p4: inCategory('food'),
    });
    ok(await api.delete(`/v1/entities/${product}/p3`, ANY_VERSION));
    await api.seed(category, { toys: { en: 'Toys' }, food: { en: 'Food' } });
    const referrers = ['p1', 'p2'].map((id) => ({ type: product, id, attribute: 'category' }));

    const path = `/v1/entities/${category}/toys`;
    const first = ok(await api.get(`${path}/referrers`, { limit: 1 }));
    const second = ok(await api.get(`${path}/referrers`, { limit: 1, cursor: first.nextCursor }));
    expect([...first.items, ...second.items, second.nextCursor]).toEqual([...referrers, null]);
    expect(await api.delete(path, ANY_VERSION)).toMatchObject({
      status: 409,
      body: { code: 'entity_referenced', referrers },
    });
    ok(await api.delete(`${path}?force=true`, ANY_VERSION));

    ok(await api.patch(`/v1/entities/${product}/p4`, { attributes: { category: null } }, ANY_VERSION));
    ok(await api.delete(`/v1/entities/${category}/food`, ANY_VERSION));
    expect(await api.ids(category)).toEqual([]);
  });
}
