import { setImmediate } from 'node:timers/promises';
import { currentLocale, defaultLocale, withLocale } from './context.js';
import { PhraseDictionary } from './phrase-dictionary.js';

describe('withLocale', () => {
  it('follows asynchronous calls, nests, and ends', async () => {
    const seen = await withLocale({ defaultLocale: 'fr' }, async () => {
      const inner = await withLocale('pt_BR', () => setImmediate().then(() => [currentLocale(), defaultLocale()]));
      return [...inner, currentLocale()];
    });
    expect([...seen, currentLocale()]).toEqual(['pt-BR', 'fr', 'fr', undefined]);
  });

  it('refuses what is no language', () => {
    expect(() => withLocale('German!', () => {})).toThrow('"German!" is not a language tag');
  });
});

describe('PhraseDictionary', () => {
  const book = () => new PhraseDictionary().set('et', 'Raamat').set(1031, 'Buch').set('pt_br', 'Livro');

  it('keeps text by canonical tag, and the first language is the source', () => {
    expect([...book()]).toEqual([
      ['et', 'Raamat'],
      ['de-DE', 'Buch'],
      ['pt-BR', 'Livro'],
    ]);
    expect(book()).toMatchObject({ size: 3, sourceLocale: 'et' });
    expect(new PhraseDictionary(JSON.parse(JSON.stringify(book()))).get(1046)).toBe('Livro');
  });

  it('gets strictly, and resolves by the chain, the default and the source', () => {
    expect([book().get('de-AT'), book().resolve('de-AT'), book().resolve('ja')]).toEqual([undefined, 'Buch', 'Raamat']);
    expect(book().set('en', 'Book').resolve('ja')).toBe('Book');
    expect(withLocale({ defaultLocale: 'pt-BR' }, () => book().resolve('ja'))).toBe('Livro');
    expect(new PhraseDictionary(book(), { locales: { GSW: { fallbacks: ['de_DE'] } } }).resolve('gsw')).toBe('Buch');
    expect(new PhraseDictionary().resolve('de')).toBeUndefined();
  });

  it('removes a language for empty text, in a copy alone', () => {
    const original = book();
    expect([original.copy().set('de-de', '').size, original.size]).toEqual([2, 3]);
  });

  it('reads and assigns the current locale as its phrase', () => {
    const texts = book();
    withLocale('de-AT', () => {
      expect(`${texts}`).toBe('Buch');
      texts.phrase = 'Büchl';
      expect([texts.phrase, texts.get('de-DE')]).toEqual(['Büchl', 'Buch']);
    });
  });
});
