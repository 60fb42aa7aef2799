import { ANY_VERSION, ok } from '../support/api.js';
import type { Target } from './suites.js';

const many = (count: number, make: (index: number) => unknown) =>
  Array.from({ length: count }, (_, index) => make(index));
const json = { 'content-type': 'application/json' };

export default function (target: Target) {
  let type: string;
  beforeAll(async () => {
    type = await target.api.defineType({
      fields: { name: { maxLength: 5 }, text: {} },
      attributes: { price: { type: 'number' }, day: { type: 'date' } },
    });
    await target.api.seed(type, { e: { en: 'Book' } });
  });
  const send = (request: string, body?, headers?) => {
    const [method, path] = request.split(' ');
    return target.api.request(method, `/v1/${path.replace('T', type)}`, body, { ...ANY_VERSION, ...headers });
  };

  test.each([
    ['PUT entities/T/x', { fields: { name: 'a\0' } }, 'fields.name'],
    ['PUT entities/T/x', { fields: { name: '\ud800' } }, 'fields.name'],
    ['PUT entities/T/x', { fields: { name: 5 } }, 'fields.name'],
    ['PUT entities/T/x', { fields: { name: 'too long' } }, 'fields.name'],
    ['PUT entities/T/x', { fields: { nope: 'x' } }, 'fields.nope'],
    ['PUT entities/T/x', JSON.parse('{"fields": {"__proto__": "x"}}'), 'fields.__proto__'],
    ['PUT entities/T/x', { feilds: {} }, 'feilds'],
    ['PUT entities/T/x', { attributes: { price: '12' } }, 'attributes.price'],
    ['PUT entities/T/x', { attributes: { day: '31.12.2024' } }, 'attributes.day'],
    ['PUT entities/T/x', { sourceLocale: 'klingon!' }, 'sourceLocale'],
    [`PUT entities/T/${'x'.repeat(201)}`, {}, 'id'],
    ['POST views/T/lookup', { ids: ['a\0b'] }, 'ids.0'],
    ['PATCH translations/T/e/de', { fields: { name: { value: 'a\0' } } }, 'fields.name.value'],
    ['PATCH translations/T/e/de', { fields: { nope: 'x' } }, 'fields.nope'],
    ['PATCH translations/T/e/nonsense', { fields: {} }, 'locale'],
    ['PUT types/1st', { fields: { name: {} } }, 'type'],
    ['PUT types/bad', { fields: {} }, 'fields'],
    ['PUT types/bad', { fields: Object.fromEntries(many(101, (index) => [`f${index}`, {}]) as []) }, 'fields'],
    ['PUT types/bad', { fields: { name: { format: 'pdf' } } }, 'fields.name.format'],
    ['PUT types/bad', { fields: { name: {} }, attributes: { a: { type: 'reference' } } }, 'attributes.a.to'],
    ['PUT types/bad', { fields: { name: {} }, indexes: [['name', 'nope']] }, 'indexes.0.1'],
    ['PUT locales', { locales: { de: { fallbacks: ['fr'] }, fr: { fallbacks: ['de'] } } }, 'locales.de.fallbacks'],
    ['PUT locales', { locales: { de: { collation: "de'); --" } } }, 'locales.de.collation'],
    ['PUT locales', { locales: { pt_BR: {}, 'pt-br': {} } }, 'locales.pt-br'],
    ['PUT locales', { locales: Object.fromEntries(many(201, (index) => [`de-x-${index}`, {}]) as []) }, 'locales'],
  ])('%s %j is a 422 at %s', async (request, body, path) => {
    const answer = await send(request, body);
    expect(answer).toMatchObject({
      status: 422,
      body: { status: 422, errors: [{ path }], detail: expect.stringContaining(path) },
    });
    expect(answer.headers.get('content-type')).toMatch(/^application\/problem\+json/);
  });

  test.each([
    ['an unknown type', 'GET views/nope', undefined, {}, 404, 'type_not_found'],
    ['a write to an unknown type', 'PUT entities/nope/x', {}, {}, 404, 'type_not_found'],
    ['an unknown entity', 'PATCH entities/T/nope', {}, {}, 404, 'entity_not_found'],
    ['a translation of one', 'PATCH translations/T/nope/de', { fields: {} }, {}, 404, 'entity_not_found'],
    ['an unknown route', 'GET nope', undefined, {}, 404, 'route_not_found'],
    ['a restore of a live entity', 'POST entities/T/e/restore', undefined, {}, 409, 'entity_not_deleted'],
    ['no body', 'PUT entities/T/x', undefined, {}, 400, 'unreadable'],
    ['broken JSON', 'PUT entities/T/x', Buffer.from('{"fields":'), json, 400, 'unreadable'],
    ['invalid UTF-8', 'PUT entities/T/x', Buffer.from('{"fields":{"name":"ä"}}', 'latin1'), json, 400, 'unreadable'],
    ['a path that is not UTF-8', 'GET entities/T/%E4', undefined, {}, 400, 'unreadable'],
    ['a query that is not UTF-8', 'GET views/T?q=%E4', undefined, {}, 400, 'unreadable'],
    [
      'a form',
      'PUT entities/T/x',
      Buffer.from('a=b'),
      { 'content-type': 'application/x-www-form-urlencoded' },
      415,
      'unsupported_media_type',
    ],
    ['a large entity', 'PUT entities/T/x', { fields: { text: 'ä'.repeat(270_000) } }, {}, 413, 'too_large'],
    [
      'a large translation',
      'PATCH translations/T/e/de',
      { fields: { text: 'x'.repeat(530_000) } },
      {},
      413,
      'too_large',
    ],
    ['a long batch', 'POST entities/T', { items: many(1001, (id) => ({ id: `${id}` })) }, {}, 413, 'too_large'],
    ['a long lookup', 'POST views/T/lookup', { ids: many(1001, String) }, {}, 413, 'too_large'],
    ['a large body', 'POST entities/T', Buffer.alloc(17 * 2 ** 20, ' '), json, 413, 'too_large'],
  ])('%s is refused', async (_, request, body, headers, status, code) => {
    expect(await send(request, body, headers)).toMatchObject({
      status,
      body: { status, code, detail: expect.any(String) },
    });
  });

  test('NUL in a path is refused, by the service or by a proxy before it', async () => {
    expect(['invalid', 'unreadable']).toContain((await send('PUT entities/T/a%00b', {})).body.code);
  });

  test.each([
    ['iso-8859-1', Buffer.from('{"fields":{"text":"Ärger"}}', 'latin1'), 'Ärger'],
    ['windows-1252', Buffer.from('{"fields":{"text":"\x80"}}', 'latin1'), '€'],
    ['utf-16', Buffer.from('\ufeff{"fields":{"text":"車"}}', 'utf16le'), '車'],
    ['utf-8', Buffer.from('\ufeff{"fields":{"text":"ü"}}'), 'ü'],
  ])('a body in %s is decoded', async (charset, body, text) => {
    expect(
      ok(await send('PUT entities/T/charset', body, { 'content-type': `application/json; charset=${charset}` })).fields,
    ).toEqual({ text });
  });
}
