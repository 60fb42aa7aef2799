import { Api, ok } from '../support/api.js';
import { finished, importFile, startImport } from '../support/imports.js';
import { run } from '../support/process.js';
import { useServer } from '../support/server.js';

const ADMIN_KEY = 'an-admin-key-that-is-only-for-this-test';
const server = useServer([], { PHRASEBOOK_ADMIN_KEY: ADMIN_KEY });
const as = (key: string) => new Api(server.url, { authorization: `Bearer ${key}` });
let admin: Api, anna: Api, frenchReviewer: Api, colleague: Api;

beforeAll(async () => {
  const caller = async (...args: string[]) =>
    as((await run(['keys', 'create', ...args, '--database-url', server.databaseUrl])).stdout.trim());
  admin = as(ADMIN_KEY);
  [anna, colleague, frenchReviewer] = await Promise.all([
    caller('anna', '--role', 'translator', '--types', 'book', '--locales', 'de,sv'),
    caller('colleague', '--role', 'translator'),
    caller('reviewer', '--role', 'reviewer', '--locales', 'fr'),
  ]);
  for (const type of ['book', 'pen']) {
    ok(await admin.put(`/v1/types/${type}`, { fields: { name: {} } }));
    await admin.seed(type, { a: { en: 'Thing' } });
  }
  ok(await admin.put('/v1/locales', { locales: { de: { review: true } } }));
});

test("each unit is written with the uploader's name and limits, and as a draft where review is required", async () => {
  const rows = ['book,de,a,name,Ding', 'book,sv,a,name,Sak', 'book,fr,a,name,Chose', 'pen,de,a,name,Ding'];
  const report = await importFile(anna, ['type,locale,id,field,target', ...rows].join('\n'));

  expect(report).toMatchObject({ applied: 2, drafts: 1, notes: [{ code: 'forbidden' }, { code: 'forbidden' }] });
  expect(ok(await admin.get('/v1/translations/book/a')).items).toMatchObject([
    { locale: 'de', fields: {}, drafts: { name: 'Ding' } },
    { locale: 'sv', fields: { name: 'Sak' } },
  ]);
  expect(ok(await admin.get('/v1/translations/book/a/de/history')).items).toMatchObject([{ actor: 'anna' }]);
  expect((await startImport(anna, 'x', { locale: 'fr' })).status).toBe(403);
});

test('a job is seen by its uploader, and by reviewers whose limits cover it', async () => {
  const seenBy = async (uploader: Api, query) => {
    const { id } = await finished(uploader, ok(await startImport(uploader, 'id,field,target\n', query)).id);
    const callers = Object.entries({ admin, anna, colleague, frenchReviewer });
    const answers = await Promise.all(callers.map(([, api]) => api.get(`/v1/imports/${id}`)));
    return callers.filter((_, index) => answers[index].status === 200).map(([name]) => name);
  };
  expect(await seenBy(anna, {})).toEqual(['admin', 'anna']);
  expect(await seenBy(colleague, {})).toEqual(['admin', 'colleague']);
  expect(await seenBy(colleague, { locale: 'fr' })).toEqual(['admin', 'colleague', 'frenchReviewer']);
});

test('the commands send the key', async () => {
  const status = (env) => run(['status', '--json'], { env: { PHRASEBOOK_URL: server.url, ...env } });
  expect(await status({})).toMatchObject({ code: 1, stderr: expect.stringContaining('--key or PHRASEBOOK_KEY') });
  expect(await status({ PHRASEBOOK_KEY: ADMIN_KEY })).toMatchObject({ code: 0, stderr: '' });
});
