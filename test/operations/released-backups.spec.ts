import { fileURLToPath } from 'node:url';
import { ifMatch, ok } from '../support/api.js';
import { createDatabase } from '../support/postgres.js';
import { run } from '../support/process.js';
import { startServer } from '../support/server.js';

// Operators keep backups for years. The file is never made anew: a later format gets a file of its own beside it.
test('a backup of format 1 can be restored', async () => {
  const target = ['--database-url', await createDatabase()];
  const file = fileURLToPath(new URL('backup-format-1.jsonl.gz', import.meta.url));
  expect(await run(['restore', file, ...target])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/and 1 keys/),
  });
  expect((await run(['verify', ...target])).code).toBe(0);

  // The backup's one key is a revoked one.
  const adminKey = 'k'.repeat(32);
  const { api, stop } = await startServer(target, { PHRASEBOOK_ADMIN_KEY: adminKey });
  api.headers.authorization = `Bearer ${adminKey}`;
  try {
    api.token = '1.A1.B2.Gb.a2.b6.db.ga';
    expect(await api.ids('book', { locale: 'gsw' })).toEqual(['b/1', 'b2']);
    expect(await api.item('book', 'b/1', 'gsw')).toMatchObject({
      attributes: { price: 12.5 },
      fields: { name: { value: 'Buch', locale: 'de', stale: true }, blurb: { value: '', locale: 'de' } },
    });
    expect(ok(await api.get('/v1/translations/book/b2/de'))).toMatchObject({
      fields: { name: 'Stift' },
      drafts: { name: 'Füller' },
    });
    const { items } = ok(await api.get('/v1/entities/book/b2/history'));
    expect(items.map(({ version }) => version)).toEqual([5, 4, 3, 2, 1]);
    ok(await api.post('/v1/entities/book/b3/restore', undefined, ifMatch(2)));
    expect((await api.item('book', 'b3')).fields.name.value).toBe('Gone');
  } finally {
    await stop();
  }
});
