import { ANY_VERSION, ok } from '../support/api.js';
import type { Target } from './suites.js';

const shown = (value: string, locale: string, stale = false) => ({ value, locale, stale });

export default function (target: Target) {
  const given = async (texts, definition?) => {
    const type = await target.api.defineType(definition);
    await target.api.seed(type, { e: texts });
    const fields = async (locale) => (await target.api.item(type, 'e', locale)).fields;
    return { type, fields, name: async (locale) => (await fields(locale)).name };
  };

  test('each field falls back on its own', async () => {
    const { fields } = await given({ en: { name: 'Book', description: 'A good read' }, de: 'Buch' });
    expect(await fields('de-AT')).toEqual({ name: shown('Buch', 'de'), description: shown('A good read', 'en') });
  });

  test.each([
    ['the source locale is the last step', { et: 'Raamat' }, 'de', shown('Raamat', 'et')],
    ['the default locale comes before it', { et: 'Raamat', en: 'Book' }, 'de', shown('Book', 'en')],
    ['source text is text in its locale', { de: 'Buch', en: 'Book' }, 'de-CH', shown('Buch', 'de')],
    ['zh-TW gets zh-Hant', { en: 'Book', zh: '书', 'zh-Hant': '書' }, 'zh-TW', shown('書', 'zh-Hant')],
    ['zh-HK gets zh-Hant', { en: 'Book', zh: '书', 'zh-Hant': '書' }, 'zh-HK', shown('書', 'zh-Hant')],
    ['zh-TW never gets zh', { en: 'Book', zh: '书' }, 'zh-TW', shown('Book', 'en')],
    ['es-MX gets es-419', { en: 'Car', es: 'Coche', 'es-419': 'Auto' }, 'es-MX', shown('Auto', 'es-419')],
    ['no gets nb', { en: 'Book', nb: 'Bok' }, 'no', shown('Bok', 'nb')],
    ['nb gets no', { en: 'Book', no: 'Bok' }, 'nb-NO', shown('Bok', 'no')],
    ['the exact tag comes first', { en: 'Book', de: 'A', 'de-DE': 'B' }, 'de-DE', shown('B', 'de-DE')],
    ['a sibling is never shown', { en: 'Book', 'de-AT': 'Büchl' }, 'de', shown('Book', 'en')],
    ['pt_BR is pt-BR', { en: 'Book', pt_BR: 'Livro' }, 'pt-br', shown('Livro', 'pt-BR')],
    ['iw is he', { en: 'Book', iw: 'ספר' }, 'he', shown('ספר', 'he')],
    ['padding is dropped', { en: 'Book', 'it   ': 'Libro' }, 'IT', shown('Libro', 'it')],
  ])('%s', async (_, texts, locale, expected) => {
    expect(await (await given(texts)).name(locale)).toEqual(expected);
  });

  test('an LCID in the path is stored as its tag', async () => {
    const { type, name } = await given({ en: 'Book' });
    expect(ok(await target.api.patch(`/v1/translations/${type}/e/1031`, { fields: { name: 'Buch' } })).locale).toBe(
      'de-DE',
    );
    expect(await name('de-DE')).toEqual(shown('Buch', 'de-DE'));
    expect(await name('de')).toEqual(shown('Buch', 'de-DE'));
  });

  test('a blank does not fall back, and an empty string removes it', async () => {
    const { type, name } = await given({ en: 'Book', de: { name: { blank: true } } });
    expect(await name('de')).toEqual(shown('', 'de'));
    expect(ok(await target.api.get(`/v1/translations/${type}/e/de`)).fields).toEqual({ name: { blank: true } });
    ok(await target.api.patch(`/v1/translations/${type}/e/de`, { fields: { name: '' } }, ANY_VERSION));
    expect(await name('de')).toEqual(shown('Book', 'en'));
  });

  test('a field with no text on the chain is null, and "fallback": false ends the chain early', async () => {
    const { fields } = await given(
      { en: { name: 'Book', slug: 'book' }, de: { slug: 'buch' }, 'de-AT': 'Büchl', fr: 'Livre' },
      { fields: { name: {}, slug: { fallback: false }, note: {} } },
    );
    expect(await fields('fr')).toEqual({ name: shown('Livre', 'fr'), slug: null, note: null });
    expect((await fields('de-AT')).slug).toEqual(shown('buch', 'de'));
    expect((await fields('en')).slug).toEqual(shown('book', 'en'));
  });

  test('a changed source makes that field stale, and changing it back clears it', async () => {
    const { type, fields } = await given(
      {
        en: { name: 'Book', description: 'Good', legal: 'Old' },
        de: { name: 'Buch', description: 'Gut', legal: 'Alt' },
      },
      { fields: { name: {}, description: {}, legal: { whenStale: 'fallback' } } },
    );
    ok(await target.api.patch(`/v1/entities/${type}/e`, { fields: { name: 'Novel', legal: 'New' } }, ANY_VERSION));
    expect(await fields('de')).toEqual({
      name: shown('Buch', 'de', true),
      description: shown('Gut', 'de'),
      legal: shown('New', 'en'),
    });
    ok(await target.api.patch(`/v1/entities/${type}/e`, { fields: { name: 'Book', legal: 'Old' } }, ANY_VERSION));
    expect(await fields('de')).toEqual({
      name: shown('Buch', 'de'),
      description: shown('Gut', 'de'),
      legal: shown('Alt', 'de'),
    });
  });

  test('a translation of a source text that has since changed is kept, and stale', async () => {
    const { type, name } = await given({ en: 'Book' });
    const { digests } = ok(await target.api.get(`/v1/entities/${type}/e`));
    ok(await target.api.patch(`/v1/entities/${type}/e`, { fields: { name: 'Novel' } }, ANY_VERSION));
    const late = await target.api.patch(`/v1/translations/${type}/e/de`, {
      fields: { name: { value: 'Buch', sourceDigest: digests.name } },
    });
    expect(late).toMatchObject({ status: 201, body: { stale: ['name'] } });
    expect(await name('de')).toEqual(shown('Buch', 'de', true));
  });

  test('an id that is used again starts clean, and a restore brings everything back', async () => {
    const { api } = target;
    const { type, name } = await given({ en: 'Book', de: 'Buch' });
    ok(await api.delete(`/v1/entities/${type}/e`, ANY_VERSION));
    expect((await api.get(`/v1/views/${type}/e`, { locale: 'de' })).status).toBe(404);
    ok(await api.post(`/v1/entities/${type}/e/restore`));
    expect(await name('de')).toEqual(shown('Buch', 'de'));

    ok(await api.delete(`/v1/entities/${type}/e`, ANY_VERSION));
    expect((await api.put(`/v1/entities/${type}/e`, { fields: { name: 'Pen' } })).status).toBe(201);
    expect(await name('de')).toEqual(shown('Pen', 'en'));
    expect((await api.get(`/v1/translations/${type}/e/de`)).status).toBe(404);
    expect((await api.patch(`/v1/translations/${type}/e/de`, { fields: { name: 'Stift' } })).status).toBe(201);
    expect(await name('de')).toEqual(shown('Stift', 'de'));
  });

  test('the view is chosen by locale, then Accept-Language, then the default', async () => {
    const { type } = await given({ en: 'Book', de: 'Buch', fr: 'Livre' });
    const served = async (locale, header) => {
      const { body, headers } = await target.api.get(`/v1/views/${type}`, { locale }, { 'accept-language': header });
      expect(headers.get('content-language')).toBe(body.locale);
      expect(headers.get('vary')).toContain('Accept-Language');
      return body.locale;
    };
    expect(await served('fr', 'de')).toBe('fr');
    expect(await served(undefined, 'it, de-CH;q=0.8, fr;q=0.5')).toBe('de');
    expect(await served(undefined, 'it')).toBe('en');
    expect(await served(undefined, undefined)).toBe('en');
  });

  test('configured fallbacks and the default locale take effect with their token', async () => {
    const { type, name } = await given({ en: 'Bike', de: 'Fahrrad', fr: 'Vélo' });
    await target.api.withLocales({ default: 'fr', locales: { gsw: { fallbacks: ['de-CH'] } } }, async () => {
      expect(await name('gsw')).toEqual(shown('Fahrrad', 'de'));
      expect(await name('it')).toEqual(shown('Vélo', 'fr'));
      expect(ok(await target.api.put(`/v1/entities/${type}/f`, { fields: { name: 'Livre' } })).sourceLocale).toBe('fr');
    });
    expect(await name('gsw')).toEqual(shown('Bike', 'en'));
  });
}
