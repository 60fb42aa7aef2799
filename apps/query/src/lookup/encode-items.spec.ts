import fc from 'fast-check';
import { protos } from '../../../../test/support/grpc.js';
import { encodeItem, withEncodedItems } from './encode-items.js';

const { Get, BatchGet, List } = protos['phrasebook.v1.Lookup'];

// Around each length at which a varint grows.
const long = fc.tuple(fc.constantFrom('a', '語'), fc.constantFrom(42, 120, 127, 128, 5461, 16_380, 16_384));
const text = fc.oneof(
  fc.string({ unit: 'grapheme' }),
  long.map(([letter, count]) => letter.repeat(count)),
);
const mapOf = (value) => fc.dictionary(fc.constantFrom('name', 'constructor', 'a.b'), value);
const plain = {
  id: text,
  version: fc.integer({ min: 1 }),
  attributes: mapOf(fc.oneof(text, fc.boolean(), fc.integer(), fc.constantFrom(0, 0.1, 1e300))),
  fields: mapOf(fc.option(fc.record({ value: text, locale: fc.constant('de-AT'), stale: fc.boolean() }))),
};
const item = fc.record({ ...plain, expanded: mapOf(fc.option(fc.record(plain))) });

const toMap = (record = {}, convert: (value: any) => unknown) =>
  Object.fromEntries(
    Object.entries(record).flatMap(([name, value]) => (value === null ? [] : [[name, convert(value)]])),
  );
const KINDS = { string: 'stringValue', number: 'numberValue', boolean: 'boolValue' };
const asMessage = ({ attributes, fields, expanded, ...rest }) => ({
  ...rest,
  attributes: toMap(attributes, (value) => ({ [KINDS[typeof value]]: value })),
  fields: toMap(fields, (shown) => shown),
  expanded: toMap(expanded, asMessage),
});

test('items decode, by lookup.proto, to what they were', () => {
  fc.assert(
    fc.property(fc.array(item, { maxLength: 3 }), (items: any[]) => {
      const json = items.map((item) => JSON.stringify(item));
      const { encoded } = withEncodedItems({ items: json });
      for (const rpc of [BatchGet, List]) expect(rpc.responseDeserialize(encoded).items).toEqual(items.map(asMessage));
      expect(json.map((one) => Get.responseDeserialize(encodeItem(one).encoded))).toEqual(items.map(asMessage));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('an item of several megabytes', () => {
  const name = { value: '語'.repeat(800_000), locale: 'ja', stale: false };
  const { encoded } = encodeItem(JSON.stringify({ id: 'a', version: 1, attributes: {}, fields: { name } }));
  expect(Get.responseDeserialize(encoded).fields.name.value === name.value).toBe(true);
});
