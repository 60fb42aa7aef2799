import { ANY_VERSION, ok } from '../support/api.js';
import { useServer } from '../support/server.js';

const server = useServer();
const listing = (count: number) => ({
  locales: Object.fromEntries(Array.from({ length: count }, (_, n) => [`de-x-${n}`, {}])),
});

test('listed locales and locales with text share one limit, and unlisting frees a place', async () => {
  const { api } = server;
  ok(await api.put('/v1/locales', listing(198)));
  const type = await api.defineType();
  await api.seed(type, { e: { en: 'Book', fr: 'Livre' } });

  const refused = { status: 422, body: { code: 'too_many_locales' } };
  expect(await api.patch(`/v1/translations/${type}/e/it`, { fields: { name: 'Libro' } })).toMatchObject(refused);
  expect(await api.put(`/v1/entities/${type}/f`, { sourceLocale: 'it' })).toMatchObject(refused);
  expect(await api.put('/v1/locales', listing(199), ANY_VERSION)).toMatchObject(refused);
  ok(await api.put('/v1/locales', {}, ANY_VERSION));
  expect((await api.patch(`/v1/translations/${type}/e/it`, { fields: { name: 'Libro' } })).status).toBe(201);
});
