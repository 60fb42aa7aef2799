import { decideEntity, entityAggregate } from './entity.js';

const type = { type: 'book', fields: { name: {}, note: {} }, attributes: { price: { type: 'number' as const } } };
const content = (fields, attributes = {}) => ({ sourceLocale: 'en', fields, attributes });
const created = (fields, attributes?) => ({
  name: 'EntityCreated',
  data: { type: 'book', id: 'b', ...content(fields, attributes) },
});
const deleted = { name: 'EntityDeleted', data: {} };
const fold = (...events) => events.reduce(entityAggregate.evolve, undefined);

function given(...events) {
  return (command) =>
    decideEntity(type, { id: 'b', expected: 'any', ...command }, { state: fold(...events), version: events.length })
      .event;
}

test('replacing records only what differs', () => {
  const when = given(created({ name: 'Book', note: 'Old' }, { price: 1 }));
  expect(when({ do: 'put', content: content({ name: 'Book' }, { price: 2 }) })).toEqual({
    name: 'EntityChanged',
    data: { fields: { note: null }, attributes: { price: 2 } },
  });
  expect(when({ do: 'patch', content: content({ name: 'Book' }) })).toBeUndefined();
});

test('text under a name that the type has dropped is kept, until it is removed on purpose', () => {
  const when = given(created({ name: 'Book', dropped: 'Keep' }));
  expect(when({ do: 'put', content: content({ name: 'Book' }) })).toBeUndefined();
  expect(when({ do: 'put', content: content({ name: 'Book', dropped: 'Keep' }) })).toBeUndefined();
  expect(when({ do: 'patch', content: content({ dropped: null }) })?.data).toEqual({
    fields: { dropped: null },
    attributes: {},
  });
  expect(() => when({ do: 'patch', content: content({ dropped: 'Other' }) })).toThrow('fields.dropped: is not a field');
});

test('restoring keeps the incarnation, and creating again starts the next', () => {
  const book = created({ name: 'Book' });
  expect(fold(book, deleted, given(book, deleted)({ do: 'restore' }))).toEqual(fold(book));
  const pen = given(book, deleted)({ do: 'put', expected: undefined, content: content({ note: 'Pen' }) });
  expect(fold(book, deleted, pen)).toEqual({ ...fold(created({ note: 'Pen' })), incarnation: 2 });
});

test('a version from before a delete does not match the id when it is used again', () => {
  expect(() => given(created({}), deleted)({ do: 'put', expected: 1, content: content({}) })).toThrow(
    'expected version 1, but it is at version 2',
  );
});
