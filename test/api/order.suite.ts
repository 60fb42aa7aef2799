import fc from 'fast-check';
import { ANY_VERSION, ok } from '../support/api.js';
import type { Target } from './suites.js';

export default function (target: Target) {
  const named = async (names: string[], locales: string[]) => {
    const type = await target.api.defineType();
    const texts = (name) => Object.fromEntries(['en', ...locales].map((locale) => [locale, name]));
    await target.api.seed(type, Object.fromEntries(names.map((name, index) => [`e${index}`, texts(name)])));
    return type;
  };

  test('follows the shown text, with each entity once', async () => {
    const type = await target.api.defineType();
    await target.api.seed(type, {
      A: { en: 'Orange', sv: 'Apelsin' },
      B: { en: 'Apple', de: 'Apfel' },
      C: { en: 'Pear', de: 'Birne' },
    });
    const items = await target.api.walk(type, { locale: 'de', sort: 'name' });
    expect(items.map(({ fields: { name } }) => `${name.value} ${name.locale}`)).toEqual([
      'Apfel de',
      'Birne de',
      'Orange en',
    ]);
  });

  test("is the language's own", async () => {
    const type = await named(['Zebra', 'Äpfel', 'Öl', 'Orange'], ['de', 'sv', 'no']);
    expect(await target.api.names(type, { locale: 'de' })).toEqual(['Äpfel', 'Öl', 'Orange', 'Zebra']);
    expect(await target.api.names(type, { locale: 'sv' })).toEqual(['Orange', 'Zebra', 'Äpfel', 'Öl']);
    expect(await target.api.names(type, { locale: 'no' })).toEqual(['Orange', 'Zebra', 'Äpfel', 'Öl']);
    expect(await target.api.names(await named(['Cena', 'Chata', 'Hrad'], ['cs']), { locale: 'cs' })).toEqual([
      'Cena',
      'Hrad',
      'Chata',
    ]);
  });

  test('follows a configured collation', async () => {
    const type = await named(['Rum 10', 'Rum 9'], []);
    await target.api.withLocales({ locales: { sv: { collation: 'sv-u-kn' } } }, async () => {
      expect(await target.api.names(type, { locale: 'sv' })).toEqual(['Rum 9', 'Rum 10']);
      expect(await target.api.names(type, { locale: 'en' })).toEqual(['Rum 10', 'Rum 9']);
    });
  });

  test('texts that the language holds equal go by id', async () => {
    const type = await named(['é', 'e\u0301', 'é', `${'x'.repeat(256)}b`, `${'x'.repeat(256)}a`], []);
    expect(await target.api.ids(type, { sort: 'name', limit: 1 })).toEqual(['e0', 'e1', 'e2', 'e3', 'e4']);
  });

  test('any compound order pages correctly, with null last, and its reverse is exact', async () => {
    const type = await target.api.defineType({
      fields: { name: {} },
      attributes: { price: { type: 'number' }, sold: { type: 'boolean' }, day: { type: 'date' } },
      indexes: [
        ['price', 'name'],
        ['sold', '-day'],
      ],
    });
    const maybe = (...values) => fc.constantFrom(null, ...values);
    const row = fc.record({
      name: maybe('a', 'b', 'c'),
      price: maybe(-1.5, 0, 10, 9),
      sold: maybe(true, false),
      day: maybe('1969-07-20', '2024-01-01T23:00:00-02:00', '2024-01-02'),
    });
    const rows = fc.sample(row, { seed: 1, numRuns: 40 }).map((values, index) => ({ id: `e${10 + index}`, ...values }));
    await target.api.seed(
      type,
      Object.fromEntries(rows.map(({ id, name, ...attributes }) => [id, { en: { name }, attributes }])),
    );

    for (const sort of ['name', 'price,name', 'sold,-day', '-price,sold,-name', 'day,-id']) {
      const keys = [...sort.split(','), sort.startsWith('-') ? '-id' : 'id'];
      const compare = (a, b, key) => {
        const name = key.replace('-', '');
        const [x, y] = [a[name], b[name]].map((value) => (name === 'day' && value ? Date.parse(value) : value));
        return (key === name ? 1 : -1) * (x === y ? 0 : x === null || (y !== null && x > y) ? 1 : -1);
      };
      const expected = rows
        .toSorted((a, b) => keys.map((key) => compare(a, b, key)).find(Boolean) ?? 0)
        .map(({ id }) => id);
      const reversed = sort
        .split(',')
        .map((key) => (key.startsWith('-') ? key.slice(1) : `-${key}`))
        .join();
      expect(await target.api.ids(type, { sort, limit: 3 })).toEqual(expected);
      expect(await target.api.ids(type, { sort: reversed, limit: 3 })).toEqual(expected.reverse());
    }
  });

  test('a walk sees each unchanged entity once while others are written', async () => {
    const { api } = target;
    const type = await named(Array(500).fill('Same'), []);
    const seen: string[] = [];
    let cursor;
    do {
      const page = ok(await api.get(`/v1/views/${type}`, { sort: 'name', limit: 7, cursor }));
      seen.push(...page.items.map(({ id }) => id).filter((id) => id.startsWith('e')));
      ok(await api.put(`/v1/entities/${type}/a${seen.length}`, { fields: { name: 'Same' } }, ANY_VERSION));
      cursor = page.nextCursor;
    } while (cursor);
    expect(seen).toEqual(Array.from({ length: 500 }, (_, index) => `e${index}`).sort());
  });

  test('very long text in sorted fields is accepted and listed', async () => {
    const type = await target.api.defineType({
      fields: { name: {}, b: {}, c: {} },
      indexes: [['name'], ['name', 'b', 'c']],
    });
    const random = (seed, length, min, max) =>
      fc
        .sample(fc.noBias(fc.integer({ min, max })), { seed, numRuns: length })
        .map((code) => String.fromCodePoint(code))
        .join('');
    const wide = (seed, length = 300) => random(seed, length, 0x20000, 0x2a6d6);
    const long = 'B' + random(1, 100_000, 0x4e00, 0x9fa5);
    const [id, shared] = [wide(2, 200), wide(3)];
    await target.api.seed(type, {
      long: { en: long },
      [id]: { en: { name: shared, b: wide(4), c: wide(5) } },
      after: { en: 'A' },
    });

    expect((await target.api.item(type, 'long')).fields.name.value).toBe(long);
    expect(await target.api.ids(type, { sort: 'name,b,c', limit: 1 })).toEqual(['after', 'long', id]);
    expect(await target.api.ids(type, { 'filter[name][eq]': shared })).toEqual([id]);
    expect(await target.api.ids(type, { 'filter[name][eq]': [...shared].slice(0, 256).join('') })).toEqual([]);
  });

  test('a cursor is refused with another sort, or if it is not one', async () => {
    const type = await named(['a', 'b'], []);
    const { nextCursor } = ok(await target.api.get(`/v1/views/${type}`, { sort: 'name', limit: 1 }));
    const forged = Buffer.from('["name,id",1,null]').toString('base64url');
    for (const query of [
      { sort: '-name', cursor: nextCursor },
      { cursor: 'nonsense' },
      { sort: 'name', cursor: forged },
    ]) {
      expect(await target.api.get(`/v1/views/${type}`, query)).toMatchObject({
        status: 400,
        body: { code: 'invalid_cursor' },
      });
    }
  });
}
