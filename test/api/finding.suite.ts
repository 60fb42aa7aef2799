import { ANY_VERSION, ok } from '../support/api.js';
import type { Target } from './suites.js';

export default function (target: Target) {
  describe('search', () => {
    let type: string;
    beforeAll(async () => {
      type = await target.api.defineType({
        fields: { name: {}, body: { format: 'html' }, count: { format: 'icu' }, code: { search: false } },
      });
      await target.api.seed(type, {
        hund: { en: 'Dog', de: 'Hund', sv: 'Vovve' },
        cat: { en: 'Cat' },
        street: { en: 'Street', de: 'Straße', tr: 'IŞIK İzmir' },
        apple: { en: 'Fruit', de: 'Äpfel', sv: 'Äpple' },
        bike: { en: 'Red bike', ja: '赤い自転車です', ar: 'دَرَّاجَة' },
        apart: { en: 'Other', ja: '自 転' },
        wool: { en: '100% wool' },
        threads: { en: '1000 threads a_b c\\d' },
        html: {
          en: {
            body: '<p class="hidden">Sal<b>t</b> &amp; pepper</p><p>mill</p><script>evil()</script>',
            code: 'secret',
          },
        },
        icu: { en: { count: '{n, plural, one {# parcel} other {# parcels}}' } },
      });
    });

    test.each([
      ['de', 'dog', []],
      ['de', 'vovve', []],
      ['de', 'hun', ['hund']],
      ['de', 'cat', ['cat']],
      ['de', 'STRASSE', ['street']],
      ['de', 'apfel', ['apple']],
      ['sv', 'apple', []],
      ['sv', 'ÄPP', ['apple']],
      ['tr', 'ışık izmir', ['street']],
      ['ja', '自転', ['bike']],
      ['ja', '車', ['bike']],
      ['ja', 'ｃａｔ', ['cat']],
      ['ar', 'دراجة', ['bike']],
      ['en', '100%', ['wool']],
      ['en', 'a_b', ['threads']],
      ['en', 'w_ol', []],
      ['en', 'c\\d', ['threads']],
      ['en', "'; --", []],
      ['en', ' bike  red ', ['bike']],
      ['en', 'red dog', []],
      ['en', 'salt &', ['html']],
      ['en', 'hidden', []],
      ['en', 'amp', []],
      ['en', 'peppermill', []],
      ['en', 'evil', []],
      ['en', 'secret', []],
      ['en', 'parcels', ['icu']],
      ['en', 'plural', []],
    ])('in %s, %p finds %j', async (locale, q, ids) => {
      expect(await target.api.ids(type, { locale, q })).toEqual(ids);
    });
  });

  describe('filters and shapes', () => {
    let type: string;
    let category: string;
    beforeAll(async () => {
      category = await target.api.defineType();
      type = await target.api.defineType({
        fields: { name: {}, description: {} },
        attributes: {
          price: { type: 'number' },
          sold: { type: 'boolean' },
          day: { type: 'date' },
          sku: { type: 'string' },
          category: { type: 'reference', to: category },
        },
      });
      await target.api.seed(category, { toys: { en: 'Toys', de: 'Spielzeug' } });
      await target.api.seed(type, {
        a: {
          en: 'Ball',
          de: 'Ball, rund',
          attributes: { price: 5, sold: true, day: '2024-01-01', sku: 'x-1', category: 'toys' },
        },
        b: {
          en: 'Apples',
          de: 'Äpfel',
          attributes: { price: 10, sold: false, day: '2024-06-01T12:00:00Z', sku: 'X-1', category: 'food' },
        },
        c: { en: 'Car', attributes: { price: 100 } },
        d: { en: 'ball' },
      });
    });

    test.each([
      ['filter[price][gte]=10', 'bc'],
      ['filter[price][gt]=5&filter[price][lt]=100', 'b'],
      ['filter[price][lte]=5', 'a'],
      ['filter[price][in]=5,100', 'ac'],
      ['filter[sold]=false', 'b'],
      ['filter[day][gt]=2024-06-01', 'b'],
      ['filter[sku][eq]=x-1', 'a'],
      ['filter[category][in]=toys,food', 'ab'],
      ['filter[name][eq]=Äpfel', 'b'],
      ['filter[name][eq]=Apples', ''],
      ['filter[name][prefix]=Ba', 'a'],
      ['filter[name][prefix]=%25', ''],
      ['filter[name][lt]=B', 'b'],
      ['filter[description][eq]=', ''],
      ['filter[name][in]=Ball, rund&filter[name][in]=Car', 'ac'],
      ['filter[id][in]=a,d', 'ad'],
      ['filter[price][gt]=1&q=ball', 'a'],
    ])('%s gives %p', async (filter, ids) => {
      const { items, total } = ok(await target.api.get(`/v1/views/${type}?locale=de&total=true&${filter}`));
      expect([items.map(({ id }) => id).join(''), total]).toEqual([ids, ids.length]);
    });

    test.each([
      'filter[price][gte]=ten',
      'filter[price][eq]=1e999',
      'filter[price][prefix]=1',
      'filter[price][like]=1',
      'filter[nope]=1',
      'filter=1',
      'filter[day][eq]=2024-02-30',
      'filter[sku]=%00',
      'sort=nope',
      'fields=price',
      'expand=price',
      'limit=501',
      'limit=x',
      'locale=english',
      'q=%00',
    ])('%s is invalid, and named', async (query) => {
      const { status, body } = await target.api.get(`/v1/views/${type}?${query}`);
      expect(status).toBe(422);
      expect(body.errors[0].path).toContain(query.split('=')[0]);
    });

    test('total counts every match, not the page', async () => {
      const first = ok(await target.api.get(`/v1/views/${type}`, { limit: 3, total: true }));
      const last = ok(await target.api.get(`/v1/views/${type}`, { limit: 3, total: true, cursor: first.nextCursor }));
      expect([first.total, last.total, last.items.length, last.nextCursor]).toEqual([4, 4, 1, null]);
    });

    test('fields narrows an item, and expand adds what it refers to in the same language', async () => {
      const { items } = ok(
        await target.api.get(`/v1/views/${type}`, { locale: 'de', fields: 'name', expand: 'category' }),
      );
      expect(Object.keys(items[0].fields)).toEqual(['name']);
      expect(items.map(({ expanded }) => expanded.category?.fields.name.value ?? null)).toEqual([
        'Spielzeug',
        null,
        null,
        null,
      ]);
    });

    test('a lookup answers in the order asked, and names what is missing', async () => {
      const { locale, items, missing } = ok(
        await target.api.post(`/v1/views/${type}/lookup`, { ids: ['c', 'zz', 'a', 'NULL'], locale: 'de_AT' }),
      );
      expect([locale, items.map(({ id }) => id), missing]).toEqual(['de', ['c', 'a'], ['zz', 'NULL']]);
    });

    test('the ETag of a view changes with its text', async () => {
      const path = `/v1/views/${category}/toys?locale=de`;
      const headers = { 'if-none-match': (await target.api.get(path)).headers.get('etag')! };
      expect((await target.api.get(path, {}, headers)).status).toBe(304);
      ok(
        await target.api.patch(
          `/v1/translations/${category}/toys/de`,
          { fields: { description: 'Für Kinder' } },
          ANY_VERSION,
        ),
      );
      expect((await target.api.get(path, {}, headers)).status).toBe(200);
    });
  });
}
