import { ANY_VERSION, ok } from '../support/api.js';
import { draft, workItems } from '../support/work.js';
import type { Target } from './suites.js';

// The memory spans all types, so these tests keep to a locale that no other suite writes.
const LONG = Array.from({ length: 150 }, (_, n) => `word${n}`).join(' ');

export default function (target: Target) {
  let shop, blog;
  const suggest = async (text, query = {}) =>
    ok(await target.api.get('/v1/suggestions', { text, to: 'lb', ...query })).items;
  const targets = async (text, query?) => (await suggest(text, query)).map((item) => item.target);

  beforeAll(async () => {
    const { api } = target;
    shop = await api.defineType();
    blog = await api.defineType({ fields: { name: { search: false }, body: { format: 'html' } } });
    await api.seed(shop, {
      red: {
        en: { name: 'Red wool sweater', description: LONG },
        lb: { name: 'Roude Pullover', description: 'Laang' },
      },
      blue: { en: 'Blue wool sweater', lb: 'Bloe Pullover' },
      open1: { en: 'Open', lb: 'Op' },
      open2: { en: 'Open', lb: 'Opmaachen' },
      gift: { de: 'Gift', lb: 'Gëft' },
      bike: { ja: '赤い自転車です', lb: 'Roude Vëlo' },
      drafted: { en: 'Drafted text', lb: { name: draft('Entworf') } },
      blank: { en: 'Blank text', lb: { name: { blank: true } } },
    });
    await api.seed(blog, {
      open: { en: 'Open', lb: 'Opmaachen' },
      post: { en: { body: '<p>Wash it <b>cold</b></p>' }, lb: { body: '<p><b>Kal</b> wäschen</p>' } },
    });
  });

  test('an exact match scores 1, and similar texts follow it', async () => {
    expect(await suggest('Red wool sweater', { from: 'en-US' })).toEqual([
      { source: 'Red wool sweater', target: 'Roude Pullover', score: 1, type: shop, id: 'red', field: 'name' },
      { source: 'Blue wool sweater', target: 'Bloe Pullover', score: 0.76, type: shop, id: 'blue', field: 'name' },
    ]);
    expect(await targets('Blue wool sweater', { limit: 1 })).toEqual(['Bloe Pullover']);
  });

  test.each([
    ['case', 'RED WOOL SWEATER', 'en', 'Roude Pullover', 0.99],
    ['a typing error', 'Red wool swetaer', 'en', 'Roude Pullover', 0.87],
    ['order', 'sweater red wool', 'en', 'Roude Pullover', 0.9],
    ['markup', '<div>Wash it cold</div>', 'en', '<p><b>Kal</b> wäschen</p>', 0.99],
    ['one character of Japanese', '青い自転車です', 'ja', 'Roude Vëlo', 0.85],
    ['three words of many', LONG.replace(/word(7|70|140) /g, 'other '), 'en', 'Laang', 0.98],
  ])('a text that differs in %s is a fuzzy match', async (_, text, from, target, score) => {
    expect((await suggest(text, { from }))[0]).toMatchObject({ target, score });
  });

  test('each translation comes once, the most used first, from any type', async () => {
    expect(await targets('Open')).toEqual(['Opmaachen', 'Op']);
  });

  test('drafts, blanks, other languages and unrelated texts are not suggested', async () => {
    for (const text of ['Drafted text', 'Blank text', 'Gift', 'Garden hose', '%_\\'])
      expect(await targets(text)).toEqual([]);
    expect(await targets('Gift', { from: 'de' })).toEqual(['Gëft']);
    expect(await targets('Open', { to: 'fo' })).toEqual([]);
  });

  test('a stale translation answers for the text that it was made from, and a deleted one for none', async () => {
    const { api } = target;
    await api.seed(shop, { lamp: { en: 'Desk lamp', lb: 'Luucht' } });
    const path = `/v1/entities/${shop}/lamp`;
    ok(await api.patch(path, { fields: { name: 'Desk lamps' } }, ANY_VERSION));
    expect(await suggest('Desk lamp')).toMatchObject([{ score: 1 }]);
    expect(await suggest('Desk lamps')).toMatchObject([{ source: 'Desk lamp', score: 0.9 }]);
    ok(await api.delete(path, ANY_VERSION));
    expect(await suggest('Desk lamp')).toEqual([]);
    ok(await api.put(path, { fields: { name: 'Desk lamp' } }));
    expect(await suggest('Desk lamp')).toEqual([]);
  });

  test('a work list gives the matches that fit, and they can be saved as drafts', async () => {
    const { api } = target;
    const type = await api.defineType({ fields: { name: {}, short: { maxLength: 5 } } });
    await api.seed(type, {
      a: { en: { name: 'Open', short: 'Open' } },
      b: { en: 'Red wool sweaters' },
      c: { en: 'Gift' },
    });
    const items = await workItems(api, type, { locale: 'lb', state: 'missing', memory: true });
    expect(items.map(({ match }) => match)).toEqual(['Opmaachen', 'Op', undefined, undefined]);
    expect((await workItems(api, type, { locale: 'lb' }))[0]).not.toHaveProperty('match');

    const fields = { name: draft(items[0].match), short: draft(items[1].match) };
    await api.batch(`/v1/translations/${type}`, [{ id: 'a', locale: 'lb', expectedVersion: items[0].version, fields }]);
    expect(await workItems(api, type, { locale: 'lb', state: 'draft' })).toHaveLength(2);
  });

  test('a translation is not its own match', async () => {
    const [item] = await workItems(target.api, shop, { locale: 'lb', q: 'blue', memory: true });
    expect(item).toMatchObject({ state: 'done' });
    expect(item).not.toHaveProperty('match');
  });
}
