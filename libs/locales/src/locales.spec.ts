import {
  canonicalCollation,
  canonicalTag,
  chainOf,
  createFolder,
  directionOf,
  findCycle,
  matchChain,
  negotiate,
  ownChain,
  parseAcceptLanguage,
} from './index.js';

const plain = { default: 'en', locales: {} };

describe('canonicalTag', () => {
  test.each([
    ['pt_BR', 'pt-BR'],
    ['pt-br', 'pt-BR'],
    ['iw', 'he'],
    ['it   ', 'it'],
    ['IT', 'it'],
    ['1031', 'de-DE'],
    [1031, 'de-DE'],
    ['0x0407', 'de-DE'],
    ['de_AT.UTF-8', 'de-AT'],
    ['de_DE@euro', 'de-DE'],
    ['sr_RS@latin', 'sr-Latn-RS'],
    ['zh-CHT', 'zh-Hant'],
    ['ZH-hant', 'zh-Hant'],
    ['de-u-co-phonebk', 'de'],
    ['en-x-Pirate', 'en-x-pirate'],
    ['no', 'no'],
    [2052, 'zh-CN'],
    [3082, 'es-ES'],
  ])('%p is %p', (input, tag) => {
    expect(canonicalTag(input)).toBe(tag);
    expect(canonicalTag(tag)).toBe(tag);
  });

  test.each([
    '',
    ' ',
    'e',
    'english',
    'und',
    'und-DE',
    'de--AT',
    'de/AT',
    '*',
    '99999999',
    "de'",
    'de\0',
    `de-x-${'a-'.repeat(40)}a`,
  ])('%p is no tag', (input) => expect(canonicalTag(input)).toBeUndefined());
});

describe('chains', () => {
  test.each([
    ['de-AT', 'de-AT de'],
    ['es-MX', 'es-MX es-419 es'],
    ['zh-TW', 'zh-TW zh-Hant'],
    ['zh-HK', 'zh-HK zh-Hant'],
    ['zh-MO', 'zh-MO zh-Hant-HK zh-Hant'],
    ['zh-Hans-SG', 'zh-Hans-SG zh-Hans zh'],
    ['sr-Latn-RS', 'sr-Latn-RS sr-Latn'],
    ['en-Latn-AU', 'en-Latn-AU en-001 en'],
    ['pt-AO', 'pt-AO pt-PT pt'],
    ['de-CH-1996', 'de-CH-1996 de-CH de'],
    ['en-x-pirate', 'en-x-pirate en'],
    ['ru-Latn', 'ru-Latn'],
    ['qaa-DE', 'qaa-DE qaa'],
  ])('%s follows CLDR: %s', (tag, chain) => expect(ownChain(tag, plain).join(' ')).toBe(chain));

  test('fallbacks replace the parents, and are followed in turn', () => {
    const locales = { gsw: { fallbacks: ['de-CH', 'fr'] }, 'pt-AO': { fallbacks: [] }, de: { fallbacks: ['de-AT'] } };
    expect(chainOf('gsw', { default: 'en', locales })).toEqual(['gsw', 'de-CH', 'de', 'de-AT', 'fr', 'en']);
    expect(chainOf('pt-AO', { default: 'en', locales })).toEqual(['pt-AO', 'en']);
  });

  test('a step takes its exact tag before a like one', () => {
    expect(matchChain(['de-DE', 'en'], ['en-US', 'de', 'de-AT', 'de-DE'])).toEqual(['de-DE', 'de', 'en-US']);
    expect(matchChain(['no'], ['nn', 'nb'])).toEqual(['nb']);
  });

  test('a cycle is named', () => {
    const locales = { it: { fallbacks: ['de'] }, de: { fallbacks: ['fr'] }, fr: { fallbacks: ['de'] } };
    expect(findCycle({ default: 'en', locales })).toEqual(['de', 'fr', 'de']);
    expect(
      findCycle({ default: 'en', locales: { it: { fallbacks: ['de', 'fr'] }, de: { fallbacks: ['fr'] } } }),
    ).toBeUndefined();
  });
});

test.each([
  ['fr;q=0.4, de-AT', 'de'],
  ['xx, fr;q=0.1', 'fr'],
  ['de;q=0, it', 'en'],
  ['en-GB, de;q=0.9', 'en'],
  ['*, ;;q=x', 'en'],
])('Accept-Language %p gets %s', (header, locale) => {
  expect(negotiate(parseAcceptLanguage(header), ['de', 'en', 'fr'], plain)).toBe(locale);
});

test.each([
  ['sv-u-kn', 'sv-u-kn-true'],
  ['de-u-ks-level1-co-phonebk', 'de-u-co-phonebk-ks-level1'],
  ['no', 'nb'],
  ['und', 'und'],
  ['de-u-ks-foo', undefined],
  ['de-u-', undefined],
  ["de'; --", undefined],
])('the collation %p is %p', (input, collation) => expect(canonicalCollation(input)).toBe(collation));

test.each([
  ['de', 'Straße STRAẞE Äpfel', 'strasse strasse apfel'],
  ['sv', 'Äpple café', 'äpple cafe'],
  ['sv', 'A\u0308', 'ä'],
  ['tr', 'IİıiÇ', 'iiiiç'],
  ['en', 'İÇ Łódź Ø œ', 'ic lodz o oe'],
  ['da', 'Øl', 'øl'],
  ['pl', 'Łódź', 'łódź'],
  ['es', 'Ñandú', 'ñandu'],
  ['vi', 'Việt', 'viêt'],
  ['el', 'ΟΔΌΣ οδός', 'οδοσ οδοσ'],
  ['ru', 'Ёж йод', 'еж йод'],
  ['en', 'йод', 'иод'],
  ['ar', 'كِتَـاب', 'كتاب'],
  ['he', 'שָׁלוֹם', 'שלום'],
  ['ja', 'ｶﾞＡ１が', 'ガa1が'],
  ['hi', 'हिंदी', 'हिंदी'],
  ['de', 'Fahr\u00adrad', 'fahrrad'],
])('%s folds %p to %p', (locale, text, folded) => expect(createFolder(locale)(text)).toBe(folded));

test('direction follows the script', () => {
  expect(['ar', 'he', 'az-Arab', 'az', 'ja'].map(directionOf)).toEqual(['rtl', 'rtl', 'rtl', 'ltr', 'ltr']);
});
