import { ConflictError, loadEntity, PhrasebookClient, PhraseDictionary, withLocale } from '#client';
import { ANY_VERSION } from '../support/api.js';
import type { Server } from '../support/server.js';
import { recorder } from './proxy.js';

export default (server: Server) => {
  let type: string, client: PhrasebookClient, sent: ReturnType<typeof recorder>;
  const load = (options = {}) => loadEntity<any>(client, type, 'b', options) as Promise<any>;
  const writes = () => sent.requests.filter(({ method }) => method === 'PATCH');

  beforeEach(async () => {
    const fields = {
      name: {},
      description: { whenStale: 'fallback' },
      slogan: { fallback: false },
      save: {},
      constructor: {},
    };
    type = await server.api.defineType({ fields });
    const en = { name: 'Book', description: 'A good read', slogan: 'Read!', save: '10%' };
    await server.api.seed(type, {
      b: { en, de: { name: 'Buch', description: 'Lesenswert' }, fr: 'Livre', 'zh-Hant': '書', nb: 'Bok' },
    });
    sent = recorder();
    client = new PhrasebookClient({ url: server.url, fetch: sent.fetch });
    client.token = server.api.token;
  });

  it('reads what the server shows, and so does a dictionary', () =>
    server.api.withLocales({ locales: { gsw: { fallbacks: ['fr', 'de'] } } }, async () => {
      const book = await load({ allLocales: true });
      const names = new PhraseDictionary(book.dictionary('name'), await client.getLocales());
      for (const locale of ['en', 'de-AT', 'gsw', 'zh-HK', 'zh', 'no', 'ja']) {
        const { fields } = await server.api.item(type, 'b', locale);
        const shown = { name: fields.name.value, description: fields.description.value };
        expect(withLocale(locale, () => ({ ...book }))).toMatchObject(shown);
        expect(names.resolve(locale)).toBe(shown.name);
      }
      expect([book.get('slogan', 'de'), book.get('save'), book.constructor]).toEqual([null, '10%', null]);
    }));

  it('creates a translation of one field, and the others go on showing what they showed', () =>
    withLocale('de-AT', async () => {
      const book = await load();
      book.name = 'Büchl';
      expect([book.name, book.description]).toEqual(['Büchl', 'Lesenswert']);
      await book.save();
      expect((await client.getTranslation(type, 'b', 'de-AT')).fields).toEqual({ name: 'Büchl' });
      expect((await client.getViewItem(type, 'b')).fields.description).toMatchObject({
        value: 'Lesenswert',
        locale: 'de',
      });
    }));

  it('loads one language without the others', async () => {
    const book = await withLocale('de', load);
    expect(sent.requests.map(({ path }) => path).filter((path) => path.includes('translations'))).toEqual([
      `/v1/translations/${type}/b/de`,
    ]);
    expect([book.name, book.get('name', 'en')]).toEqual(['Buch', 'Book']);
    expect(() => book.get('name', 'fr')).toThrow('load it with allLocales');
  });

  it('can refuse to create a translation', async () => {
    const book = await load({ allLocales: true, createTranslations: false });
    expect(() => withLocale('sv', () => (book.name = 'Bok'))).toThrow('has no translation into sv');
    withLocale('fr', () => (book.description = 'À lire'));
    expect(book.get('description', 'fr')).toBe('À lire');
  });

  it('stores nothing for a form that is saved untouched', () =>
    withLocale('sv', async () => {
      const book = await load();
      Object.assign(book, { name: book.name, description: book.description });
      await book.save();
      expect(writes()).toEqual([]);
    }));

  it('sends only what changed, with versions, to the service that owns it', async () => {
    const book = await load({ allLocales: true });
    withLocale('de', () => (book.name = 'Band'));
    withLocale('en-US', () => Object.assign(book, { name: 'Volume', description: 'Long' }));
    expect(book.get('description', 'de')).toBe('Long');
    await Promise.all([book.save(), book.save()]);
    expect(writes().map(({ path, headers, body }) => [path, headers['if-match'], Object.keys(body.fields)])).toEqual([
      [`/v1/entities/${type}/b`, '"1"', ['name', 'description']],
      [`/v1/translations/${type}/b/de`, '"1"', ['name']],
    ]);
    expect((await client.getTranslation(type, 'b', 'de')).stale).toEqual(['description']);
  });

  it('fails on a conflict, and keeps both texts', async () => {
    const book = await withLocale('de', load);
    await server.api.patch(`/v1/translations/${type}/b/de`, { fields: { name: 'Heft' } }, ANY_VERSION);
    book.name = 'Band';
    await expect(book.save()).rejects.toBeInstanceOf(ConflictError);
    expect([book.name, (await client.getTranslation(type, 'b', 'de')).fields.name]).toEqual(['Band', 'Heft']);
  });
};
