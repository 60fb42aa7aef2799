import fc from 'fast-check';
import { parse } from '#contracts';
import { Decoder } from './decoder.js';
import { MappingFile } from './mapping-file.js';
import { EntityMessage, TranslationMessage } from './messages.js';

const bytes = (value) =>
  value === null || Buffer.isBuffer(value)
    ? value
    : Buffer.from(typeof value === 'string' ? value : JSON.stringify(value));

/** With no mapping, the message is on the service's own topic. */
function decode(value, { mapping = undefined as any, key = null as any, headers = {} } = {}) {
  const service = mapping?.locale ? 'translations' : 'entities';
  const file = { [service]: mapping ? [{ topic: 'theirs', type: 'product', id: 'id', ...mapping }] : [] };
  const schema: any = service === 'entities' ? EntityMessage : TranslationMessage;
  const decoder = new Decoder<any>(schema, 'ours', parse(MappingFile, file)[service]);
  const place = { topic: mapping ? 'theirs' : 'ours', partition: 0, offset: '0', timestamp: 0 };
  const { orders, fault } = decoder.decode({ ...place, key: bytes(key), value: bytes(value), headers });
  return fault ? fault.message : orders[0];
}

const book = { type: 'product', id: '1', fields: { name: 'Book' } };
const event = { specversion: '1.0', id: 'e', source: 'shop', type: 'product.saved' };

test.each([
  ['plain JSON', book],
  ['a byte order mark', `\ufeff${JSON.stringify(book)}`],
  ['a CloudEvent', { ...event, data: book }],
  ['a CloudEvent with its data as text', { ...event, data: JSON.stringify(book) }],
  ['a CloudEvent with its data in base64', { ...event, data_base64: btoa(JSON.stringify(book)) }],
  ["Kafka Connect's wrapping", { schema: {}, payload: book }],
])('reads %s', (_, value) => {
  expect(decode(value)).toMatchObject({ ...book, partial: false });
});

test.each([
  ['', /not JSON/],
  ['[]', /expected object/],
  [event, /no data/],
  [{ ...book, feilds: {} }, /"feilds" is not a known property/],
  [{ ...book, revision: 1.5 }, /^revision: /],
  [Buffer.from('{"id": "ü"}', 'latin1'), /not UTF-8/],
])('says what is wrong with message %#', (value, reason) => {
  expect(decode(value)).toMatch(reason);
});

test('64-bit ids and revisions are not rounded, and text that looks like one is left alone', () => {
  const value = '{"id": 9007199254740993, "v": 1797724800000000001, "t": "a \\" 9007199254740993 \\\\"}';
  expect(decode(value, { mapping: { revision: 'v', fields: { name: 't' } } })).toMatchObject({
    id: '9007199254740993',
    revision: 1797724800000000001n,
    fields: { name: 'a " 9007199254740993 \\' },
  });
  const own = '{"type": "a", "id": "1", "revision": 9007199254740993, "attributes": {"n": 10000000000000000}}';
  expect(decode(own)).toMatchObject({ revision: 9007199254740993n, attributes: { n: 1e16 } });
});

describe('a mapping', () => {
  test('finds values in the key, the headers, the event and nested data', () => {
    const fields = { name: 'texts.0.title', description: ['a.b'], note: '$event.type' };
    const mapping = { id: '$key', locale: '$headers.lang', fields };
    const value = { ...event, data: { texts: [{ title: 'Buch' }], 'a.b': 'Gut' } };
    expect(decode(value, { mapping, key: '007', headers: { lang: Buffer.from('de_AT') } })).toMatchObject({
      id: '007',
      locale: 'de-AT',
      fields: { name: { text: 'Buch' }, description: { text: 'Gut' }, note: { text: 'product.saved' } },
    });
  });

  test('removes what is null, leaves what is missing, and refuses a message with nothing for it', () => {
    const mapping = { fields: { a: 'a', b: 'b', c: 'c.d', d: 'constructor' } };
    expect(decode({ id: 1, a: null, c: null }, { mapping }).fields).toEqual({ a: null, c: null });
    expect(decode({ id: 1 }, { mapping })).toMatch(/none of the values/);
    expect(decode({ a: 'x' }, { mapping })).toMatch(/has no id/);
  });

  test.each([
    ['string', 12, '12'],
    ['number', '9.50', 9.5],
    ['boolean', 0, false],
    ['epoch-days', 19_874, '2024-05-31'],
    ['epoch-millis', 1_717_156_800_000, '2024-05-31T12:00:00.000Z'],
    ['epoch-micros', 1_717_156_800_000_000, '2024-05-31T12:00:00.000Z'],
  ])('converts to %s', (as, given, converted) => {
    const mapping = { attributes: { a: { path: 'a', as } } };
    expect(decode({ id: 1, a: given }, { mapping }).attributes).toEqual({ a: converted });
    expect(decode({ id: 1, a: as === 'string' ? {} : 'A7Y=' }, { mapping })).toBe(`a: cannot be read as ${as}`);
  });

  test('chooses and deletes by conditions', () => {
    const mapping = { when: { kind: ['saved', 'removed'] }, unless: { test: true }, deleted: { kind: 'removed' } };
    expect(decode({ id: 1, kind: 'saved' }, { mapping })).toMatchObject({ deleted: false });
    expect(decode({ id: 1, kind: 'removed' }, { mapping })).toMatchObject({ deleted: true });
    expect(decode({ id: 1, kind: 'saved', test: true }, { mapping })).toBeUndefined();
    expect(decode({ kind: 'viewed' }, { mapping })).toBeUndefined();
  });

  test.each(['7', '"7"', { id: 7 }, { schema: {}, payload: { id: 7 } }])('reads the tombstone of the key %j', (key) => {
    expect(decode(null, { mapping: {}, key })).toMatchObject({ id: '7', deleted: true });
  });

  test('of Debezium explains a delete that says too little, and passes over its tombstone', () => {
    const given = { mapping: { format: 'debezium', id: 'product_id', locale: 'lang' }, key: { id: 5 } };
    expect(decode({ op: 'd', before: { id: 5, product_id: null } }, given)).toMatch(/REPLICA IDENTITY FULL/);
    expect(decode(null, given)).toBeUndefined();
    expect(decode({ op: 't' }, given)).toMatch(/truncated/);
    expect(decode({ id: 5 }, given)).toMatch(/not a Debezium change event/);
  });

  test('of Debezium keeps counting across a delete if the revision is a position in the log', () => {
    const mapping = { format: 'debezium', revision: '$envelope.source.lsn' };
    const order = decode({ op: 'd', before: { id: 5 }, source: { lsn: 99 } }, { mapping });
    expect(order).toMatchObject({ deleted: true, revision: 99n, endsRevisions: false });
  });

  test.each([
    [{ id: '$kye' }, /entities\.0\.id/],
    [{ sourceLocale: { value: 'not a tag' } }, /is not a language tag/],
    [{ atributes: {} }, /"atributes" is not a known property/],
  ])('is refused with the place of its fault: %j', (mapping, reason) => {
    expect(() => decode({}, { mapping })).toThrow(reason);
  });
});

test('any JSON gives an order or a reason, and never an accident', () => {
  const names = fc.constantFrom('id', 'op', 'after', 'before', 'data', 'specversion', 'schema', 'payload', 'a');
  const value = fc.object({
    key: names,
    values: [fc.jsonValue({ maxDepth: 1 }), fc.constantFrom('c', 'd')],
    maxDepth: 3,
  });
  const mapping = fc.constantFrom(undefined, { fields: { name: 'a.a' } }, { format: 'debezium', revision: 'a' });
  fc.assert(
    fc.property(value, mapping, (value, mapping) => {
      const result = decode(value, { mapping });
      expect(typeof result === 'string' ? result : '').not.toMatch(/^\w*Error/);
    }),
    { seed: 1, numRuns: 200 },
  );
});
