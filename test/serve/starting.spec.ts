import { once } from 'node:events';
import { chmodSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { ANY_VERSION, ok } from '../support/api.js';
import { createDatabase, sql } from '../support/postgres.js';
import { freePort, Process, ROOT, run, temporaryFolder } from '../support/process.js';
import { type Server, startServer, whenReady } from '../support/server.js';

const folder = temporaryFolder();
const data = join(folder.path, 'my data');
const anyPorts = ['--port', '0', '--grpc-port', '0'];
let server: Server;

afterAll(async () => {
  await server?.stop();
  folder.remove();
});

async function expectOneLine(args: string[], line: RegExp) {
  const { code, stdout, stderr } = await run(['serve', ...anyPorts, ...args]);
  expect({ code, stdout, lines: stderr.trim().split('\n') }).toEqual({
    code: 1,
    stdout: '',
    lines: [expect.stringMatching(line)],
  });
}

describe('on a data folder', () => {
  beforeAll(async () => {
    chmodSync(folder.path, 0o700);
    server = await whenReady(
      new Process('npm', ['start', '--', '--demo', '--data-dir', data, ...anyPorts], { cwd: ROOT }),
    );
  });

  test('the request that it prints works at once', async () => {
    const [, url] = /curl '(.+)'/.exec(server.process.stdout)!;
    const { items } = (await (await fetch(url)).json()) as any;
    expect(items.map(({ fields }) => fields.name.value)).toEqual(['Afghanistan', 'Ägypten', 'Ålandinseln']);
    expect((await server.api.get('/health/ready')).status).toBe(200);
  });

  test('the demo leaves something to translate', async () => {
    expect((await server.api.item('country', 'TR', 'de-AT')).fields.name).toEqual({
      value: 'Türkei',
      locale: 'de',
      stale: true,
    });
    const locales = (await server.api.walk('country', { locale: 'cy' })).map(({ fields }) => fields.name.locale);
    expect(new Set(locales)).toEqual(new Set(['cy', 'en']));
  });

  test('the API reference describes the routes, and is served locally', async () => {
    const { paths, components } = ok(await server.api.get('/openapi.json'));
    expect(paths['/v1/entities/{type}/{id}'].put.requestBody.content['application/json'].schema).toEqual({
      $ref: '#/components/schemas/EntityInput',
    });
    const links = JSON.stringify([paths, components]).match(/(?<="\$ref":")[^"]+/g)!;
    expect(links.filter((link) => !components.schemas[link.replace('#/components/schemas/', '')])).toEqual([]);
    const assets = ok(await server.api.get('/docs'))
      .toString()
      .match(/(?<=(src|href)=")\/[^"]+/g);
    expect(await Promise.all(assets.map(async (path) => (await server.api.get(path)).status))).toEqual([200, 200, 200]);
  });

  test.each([
    [{ host: 'rebound.example' }, 403],
    [{ origin: 'https://other.example' }, 403],
    [{ origin: 'null' }, 403],
    [{ host: 'localhost:1', origin: 'http://localhost:1' }, 200],
  ])('a request with the headers %j gets %i', async (headers, status) => {
    const [response] = await once(get(`${server.url}/v1/types`, { headers, agent: false }), 'response');
    expect(response.resume().statusCode).toBe(status);
  });

  test('a second server is refused the folder, but a command shares it', async () => {
    await expectOneLine(['--data-dir', data], /data folder .*my data is in use/);
    expect((await run(['migrate', '--data-dir', data])).code).toBe(0);
  });

  test('it stops cleanly, survives being killed, and loads the demo only once', async () => {
    ok(await server.api.delete('/v1/entities/country/AQ', ANY_VERSION));
    expect(await server.stop()).toBe(0);
    expect(readdirSync(join(data, 'postgres/data'))).not.toContain('postmaster.pid');

    server = await startServer(['--demo'], { PHRASEBOOK_DATA_DIR: data });
    ok(await server.api.patch('/v1/translations/country/DE/sv', { fields: { name: 'Kvar' } }, ANY_VERSION));
    const { token } = server.api;
    await server.process.stop('SIGKILL');

    server = await startServer(['--demo', '--data-dir', data]);
    server.api.token = token;
    expect((await server.api.item('country', 'DE', 'sv')).fields.name.value).toBe('Kvar');
    expect((await server.api.get('/v1/entities/country/AQ')).status).toBe(404);
  });
});

test('a taken port is one line', async () => {
  const port = await freePort();
  const other = createServer().listen(port, '127.0.0.1');
  await expectOneLine(['--data-dir', data, '--port', `${port}`], new RegExp(`Port ${port} .* in use.* --port`)).finally(
    () => other.close(),
  );
});

test('a bad setting and an unreachable database are one line each, without the password', async () => {
  await expectOneLine(['--port', 'eighty'], /--port: expected a whole number/);
  await expectOneLine(
    ['--database-url', `postgres://me:hunter2@127.0.0.1:${await freePort()}/x`],
    /^(?!.*hunter2).*Cannot use the database at 127.0.0.1/,
  );
});

test('data from a newer release is refused untouched', async () => {
  const newer = join(folder.path, 'newer');
  mkdirSync(newer);
  writeFileSync(join(newer, 'format.json'), '{"format": 2}');
  await expectOneLine(['--data-dir', newer], /has format 2.*Upgrade/);
  expect(readdirSync(newer)).toEqual(['format.json']);

  const url = await createDatabase();
  expect((await run(['migrate', 'entities', '--database-url', url])).code).toBe(0);
  await sql(
    url,
    `insert into phrasebook_entities.migrations (timestamp, name) values (9999999999999, 'Future9999999999999')`,
  );
  await expectOneLine(['--database-url', url], /from a newer Phrasebook/);
});
