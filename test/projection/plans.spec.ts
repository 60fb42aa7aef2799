import { ListQuery } from '#contracts';
import { createLogger, Database } from '#platform';
import { ServedView } from '../../apps/query/src/catalog/catalog.js';
import { pageQuery } from '../../apps/query/src/views/page-query.js';
import { ok } from '../support/api.js';
import { sql } from '../support/postgres.js';
import { useServer } from '../support/server.js';

const server = useServer();
let type: string;
let view: ServedView;
let readUrl: string;

beforeAll(async () => {
  type = await server.api.defineType({
    fields: { name: {} },
    attributes: { price: { type: 'number' }, shelf: { type: 'string' } },
    indexes: [['name'], ['price', 'name'], ['shelf', '-name']],
  });
  const items = Array.from({ length: 10_000 }, (_, index) => ({
    id: `e${index}`,
    fields: {
      name: index % 50 === 0 ? null : `${index === 77 ? '赤い自転車 zeppelin' : 'Item'} ${(index * 7919) % 5000}`,
    },
    attributes: { price: index % 97, shelf: `s${index % 4}` },
  }));
  await server.api.batch(`/v1/entities/${type}`, items);
  ok(await server.api.get(`/v1/views/${type}`));

  readUrl = `${server.databaseUrl}?options=-csearch_path%3Dphrasebook_read%20-crandom_page_cost%3D1.1`;
  const [{ id, definition }] = await sql(readUrl, `select id, definition from views where status = 'live'`);
  view = new ServedView(id, definition);
  await sql(readUrl, `vacuum analyze ${view.table}`);
});

/** The steps of the plan for the statement that the query service would send. */
async function explain(query: object, filters = [], choose = ({ page }) => page) {
  const page = choose(pageQuery(view, { ...ListQuery.parse(query), filters }));
  const [
    {
      'QUERY PLAN': [{ Plan }],
    },
  ] = await sql(readUrl, `explain (analyze, format json) ${page.text}`, page.values);
  const steps = (step) => [step, ...(step.Plans ?? []).flatMap(steps)];
  return steps(Plan);
}

async function cursorAt(sort: string, depth: number) {
  let cursor;
  for (let seen = 0; seen < depth; seen += 500)
    cursor = ok(await server.api.get(`/v1/views/${type}`, { sort, limit: 500, cursor })).nextCursor;
  return cursor;
}

describe.each(['id', 'name', '-name', 'price,name', '-price,-name'])('a page by %s', (sort) => {
  test.each([0, 8000])('at depth %i is one index scan of 51 rows, with no sort', async (depth) => {
    const steps = await explain({ sort, cursor: await cursorAt(sort, depth) });
    expect(steps.map((step) => step['Node Type'])).toEqual(['Limit', 'Index Scan']);
    expect(steps[1]['Actual Rows']).toBe(51);
    expect(steps[1].Filter).toBeUndefined();
  });
});

test('an index with mixed directions serves its order and the reverse', async () => {
  for (const sort of ['shelf,-name', '-shelf,name']) {
    expect((await explain({ sort, cursor: await cursorAt(sort, 3000) })).map((step) => step['Node Type'])).toEqual([
      'Limit',
      'Index Scan',
    ]);
  }
});

test('a filter on the first key of an index needs no sort by the second', async () => {
  const steps = await explain({ sort: 'name', limit: 5 }, [{ name: 'price', operator: 'eq', values: ['7'] }] as any);
  expect(steps.map((step) => step['Node Type'])).toEqual(['Limit', 'Index Scan']);
  expect(steps[1]['Index Cond']).toContain('key_1');
});

test.each(['zeppelin', '自転', '車'])('the rare word %s is found through the trigram index', async (q) => {
  const scan = (await explain({ sort: 'name', q })).find((step) => step['Node Type'] === 'Bitmap Index Scan');
  expect(scan).toMatchObject({ 'Index Name': expect.stringContaining('search'), 'Actual Rows': 1 });
});

test('a search walks an index for a bounded number of rows, and stops when its page is full', async () => {
  const walked = async (q: string) => {
    const steps = await explain({ sort: '-name', q }, [], ({ walk }: any) => walk(400));
    expect(steps.map((step) => step['Node Type'])).not.toContain('Sort');
    return steps.at(-1)['Actual Rows'];
  };
  expect(await walked('nowhere')).toBe(400);
  // 200 entities without a name come first, and then the one that is not an item.
  expect(await walked('item')).toBe(252);
});

test.each([
  ['id', true],
  ['-name', true],
  ['-shelf,name', true],
  ['shelf,name', false],
  ['price', false],
  ['name,-id', false],
])('the order %s has an index: %s', (sort, expected) => {
  expect(pageQuery(view, { ...ListQuery.parse({ sort }), filters: [] }).isRange).toBe(expected);
});

test.each(['item', '7', '49', '499', '4999'])('a search for %s finds the same by walking as by a filter', async (q) => {
  const all = async (more: object) => {
    const ids: string[] = [];
    for (let cursor, pages = 0; pages < 4 && cursor !== null; pages++) {
      const page = ok(await server.api.get(`/v1/views/${type}`, { sort: 'name', q, cursor, ...more }));
      ids.push(...page.items.map(({ id }) => id));
      cursor = page.nextCursor;
    }
    return ids;
  };
  const found = await all({});
  expect(found.length).toBeGreaterThan(1);
  expect(found).toEqual(await all({ 'filter[price][gte]': 0 }));
});

test('the plan that is made once for any cursor is an index scan too', async () => {
  const { page } = pageQuery(view, {
    ...ListQuery.parse({ sort: 'name', cursor: await cursorAt('name', 500) }),
    filters: [],
  });
  const database = new Database({
    url: server.databaseUrl,
    schema: 'phrasebook_read',
    log: createLogger('test', 'silent'),
    poolSize: 1,
  });
  try {
    await database.prepared(page.text, page.values);
    await database.query('select 1');
    await database.prepared(page.text, page.values);
    const [{ name, ...plans }] = await database.query<any>(
      'select name, generic_plans, custom_plans from pg_prepared_statements',
    );
    expect(plans).toEqual({ generic_plans: 2, custom_plans: 0 });
    const plan = await database.prepared(`explain execute ${name} (false, 'Item 3', 'e1')`);
    expect(JSON.stringify(plan)).toMatch(/Limit.*Index Scan.*\$1/);
    expect(JSON.stringify(plan)).not.toContain('Sort');
  } finally {
    await database.close();
  }
});
