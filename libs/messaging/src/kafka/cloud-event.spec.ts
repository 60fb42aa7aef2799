import fc from 'fast-check';
import { type Change, parseTokens, streams } from '#contracts';
import { decodeChange, encodeChange } from './cloud-event.js';

const text = fc.string({ unit: 'grapheme' });
const names = fc.constantFrom('name', 'constructor', 'toString', 'length');
const record = (value: fc.Arbitrary<unknown>) => fc.dictionary(names, value, { noNullPrototype: true });
const shape = (model: Record<string, fc.Arbitrary<unknown>>) => fc.record<any>(model, { noNullPrototype: true });
const content = { type: names, id: text, incarnation: fc.nat(), deleted: fc.boolean() };
const texts = record(shape({ value: text, sourceDigest: text, sourceLocale: text }));
const options = record(fc.constant({}));

const subjects = fc.oneof(
  shape({ type: names, fields: options, attributes: options }).map((state) => [
    'type',
    streams.type(state.type),
    state,
  ]),
  shape({ default: text, locales: options }).map((state) => ['locales', streams.locales(), state]),
  shape({ ...content, sourceLocale: text, fields: record(text), attributes: record(fc.integer()), later: text }).map(
    (state) => ['entity', streams.entity(state.type, state.id), state],
  ),
  shape({ ...content, locale: names, fields: texts, drafts: texts }).map((state) => [
    'translation',
    streams.translation(state.type, state.id, state.locale),
    state,
  ]),
);

const changes = fc
  .tuple(subjects, fc.maxSafeNat(), fc.option(text, { nil: undefined }), text)
  .map(([[kind, { name, lane }, state], position, traceparent, actor]: any): Change => {
    const metadata = { actor, door: 'http' as const, requestId: 'r1', traceparent };
    const event = { version: 3, event: 'Changed', changed: ['fields.name'], time: '2026-01-02T03:04:05.006Z' };
    return { kind, stream: name, lane, position: position % 1e15, ...event, metadata, state };
  });

const [entity] = fc.sample(
  changes.filter(({ kind }) => kind === 'entity'),
  { seed: 1, numRuns: 1 },
);
const eventOf = (change: Change) => JSON.parse(encodeChange(change).value as string);
const decode = (event: unknown) => decodeChange(Buffer.from(JSON.stringify(event)));

test('a change decodes to exactly what was encoded', () => {
  fc.assert(
    fc.property(changes, (change) => void expect(decode(eventOf(change))).toEqual(change)),
    { seed: 1, numRuns: 300 },
  );
});

test('an event carries the token of its own position', () => {
  const event = eventOf({ ...entity, lane: 2, position: 2 ** 40 });
  expect(parseTokens(event.consistencytoken)).toEqual({ c: 2 ** 40 });
});

test.each<[string, (event: any) => unknown, RegExp]>([
  ['a text that is not a string', (event) => (event.data.state.fields = { name: 7 }), /data\.state\.fields/],
  ['an unknown kind', (event) => (event.data.kind = 'order'), /data\.kind/],
  ['a version that no column holds', (event) => (event.data.version = 2 ** 31), /data\.version/],
  ['another lane', (event) => (event.lane = 99), /subject or lane/],
  ["another stream's state", (event) => (event.data.state.id += '2'), /subject or lane/],
])('refuses %s', (_, spoil, reason) => {
  const event = eventOf(entity);
  spoil(event);
  expect(() => decode(event)).toThrow(reason);
});
