import pg from 'pg';
import { ANY_VERSION, Api, ok } from '../support/api.js';
import { sql } from '../support/postgres.js';
import { run } from '../support/process.js';
import { startServer, useServer } from '../support/server.js';
import { eventually } from '../support/wait.js';

const server = useServer();
const COUNT = 3000;
let type: string;

beforeAll(async () => {
  type = await server.api.defineType();
  await server.api.seed(
    type,
    Object.fromEntries(Array.from({ length: COUNT }, (_, n) => [`e${n}`, { en: `Item ${n}`, de: `Ding ${n}` }])),
  );
  ok(await server.api.get(`/v1/views/${type}`, { locale: 'de' }));
});

const liveViews = async () =>
  (await sql(server.databaseUrl, `select id from phrasebook_read.views where status = 'live'`)).map(({ id }) => id);
const replaced = (before: number[]) => eventually(async () => !(await liveViews()).some((id) => before.includes(id)));

/** Reads and writes without pause while `change` runs. Every read must be whole, and every write must show. */
async function underLoad(change: () => Promise<unknown>) {
  let changing = true;
  const written = new Map<string, string>();
  const read = async () => {
    while (changing)
      expect(
        ok(await new Api(server.url).get(`/v1/views/${type}`, { locale: 'de', sort: 'name', total: true })).total,
      ).toBe(COUNT);
  };
  const write = async () => {
    for (let n = 0; changing; n++) {
      const [id, name] = [`e${(n * 37) % COUNT}`, `Neu ${n} ${Date.now()}`];
      ok(await server.api.patch(`/v1/translations/${type}/${id}/de`, { fields: { name } }, ANY_VERSION));
      written.set(id, name);
    }
  };
  await Promise.all([read(), write(), change().finally(() => (changing = false))]);
  const shown = new Map(
    (await server.api.walk(type, { locale: 'de' })).map(({ id, fields }) => [id, fields.name.value]),
  );
  expect(written.size).toBeGreaterThan(0);
  expect([...written.keys()].map((id) => shown.get(id))).toEqual([...written.values()]);
}

test.each([
  [
    'an index',
    () =>
      server.api
        .put(
          `/v1/types/${type}`,
          { fields: { name: {}, description: {} }, indexes: [['description', 'name']] },
          ANY_VERSION,
        )
        .then(ok),
  ],
  [
    'the default locale',
    () =>
      server.api.put('/v1/locales', { default: 'sv', locales: { de: { collation: 'de-u-kn' } } }, ANY_VERSION).then(ok),
  ],
  [
    'nothing but the rebuild command',
    async () => expect((await run(['rebuild', '--database-url', server.databaseUrl])).code).toBe(0),
  ],
])('when %s changes the views, no read fails and no write is missed', async (_, change) => {
  const before = await liveViews();
  await underLoad(() => change().then(() => replaced(before)));
  await eventually(
    async () =>
      (
        await sql(server.databaseUrl, `select from pg_tables where tablename = any($1)`, [
          before.map((id) => `view_${id}`),
        ])
      ).length === 0,
  );
});

test('a reader with a token waits for the projector, and one without does not', async () => {
  const blocker = new pg.Client(server.databaseUrl);
  await blocker.connect();
  await blocker.query('begin; select from phrasebook_read.clock for update');
  ok(await server.api.patch(`/v1/entities/${type}/e1`, { fields: { name: 'Changed' } }, ANY_VERSION));
  const waiting = server.api.item(type, 'e1', 'en');
  expect((await new Api(server.url).item(type, 'e1', 'en')).fields.name.value).toBe('Item 1');
  await blocker.end();
  expect((await waiting).fields.name.value).toBe('Changed');
});

test('views that another version of ICU sorted are rebuilt at the next start', async () => {
  const before = await liveViews();
  await sql(server.databaseUrl, `update pg_collation set collversion = '1.0' where collname like 'view\\_%'`);
  await server.stop();
  Object.assign(server, await startServer(['--database-url', server.databaseUrl]));
  await replaced(before);
  expect(await server.api.ids(type, { locale: 'de', sort: 'name' })).toHaveLength(COUNT);
});

test('a lost read database comes back at the next start, and old tokens still hold', async () => {
  ok(await server.api.patch(`/v1/entities/${type}/e2`, { fields: { name: 'Last' } }, ANY_VERSION));
  const { token } = server.api;
  const before = await server.api.walk(type, { locale: 'de', sort: 'name' });
  await server.stop();
  await sql(server.databaseUrl, 'drop schema phrasebook_read cascade');
  Object.assign(server, await startServer(['--database-url', server.databaseUrl]));
  server.api.token = token;
  expect(await server.api.walk(type, { locale: 'de', sort: 'name' })).toEqual(before);
});
