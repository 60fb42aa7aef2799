// The two baselines, on bare Fastify and bare grpc-js. The floor runs one prepared statement on a ready-made table.
import { type handleUnaryCall, Server, ServerCredentials } from '@grpc/grpc-js';
import Fastify from 'fastify';
import pg from 'pg';
import { LOCALES } from '../support/data.js';
import { Lookup } from './lookup-service.js';
import { collationOf, viewOf } from './tables.js';

const [connectionString, port, grpcPort] = process.argv.slice(2);
const pool = new pg.Pool({ connectionString, max: 10, options: '-c jit=off -c random_page_cost=1.1' });
const app = Fastify();

interface Page {
  Querystring: { name?: string; id?: string; q?: string };
}

for (const locale of LOCALES) {
  const page = `select item from ${viewOf(locale)} where (name, id) > ($1, $2) order by name, id limit 50`;
  app.get<Page>(`/floor/${locale}`, async ({ query: { name, id } }, reply) => {
    const { rows } = await pool.query<{ item: string }>({ name: `page ${locale}`, text: page, values: [name, id] });
    return reply
      .type('application/json')
      .send(`{"locale":"${locale}","items":[${rows.map(({ item }) => item).join()}]}`);
  });

  const name = `coalesce(t.name, p.name) collate ${collationOf(locale)}`;
  const join = (condition: string): string => `
    select p.id, ${name} as name, coalesce(t.description, p.description) as description, coalesce(t.locale, 'en') as locale
    from baseline.product as p left join baseline.translation as t on t.id = p.id and t.locale = '${locale}'
    where ${condition} order by 2, 1 limit 50`;
  const search = join(
    `coalesce(t.name || ' ' || t.description, p.name || ' ' || p.description) ilike '%' || $1 || '%'`,
  );
  app.get<Page>(`/join/${locale}`, async ({ query: { q, ...after } }) => {
    const { rows } = await (q
      ? pool.query(search, [q])
      : pool.query(join(`(${name}, p.id) > ($1, $2)`), [after.name, after.id]));
    return { locale, items: rows };
  });
}

const APPEND = `
  with event as (
    insert into floor.events values ($1, $2, 1, nextval('floor.event_positions'), 'Changed', 1, $3, '{}', now()) returning *)
  insert into floor.outbox (stream, version, lane, position, name, changed, state, metadata, recorded_at)
  select stream, version, lane, position, name, '[]', data::text, metadata, recorded_at from event`;

app.patch<{ Params: { id: string } }>('/floor/:id', async ({ params, headers, body }) => {
  const version = Number(headers['if-match']?.slice(1, -1)) + 1;
  await pool.query({ name: 'append', text: APPEND, values: [params.id, version, JSON.stringify(body)] });
  return { version };
});

const batchGet: handleUnaryCall<{ ids: string[]; locale: string }, object> = (
  { request: { ids, locale } },
  respond,
) => {
  const text = `select item from ${viewOf(locale)} where id = any($1)`;
  pool.query<{ item: string }>({ name: `lookup ${locale}`, text, values: [ids] }).then(
    ({ rows }) => respond(null, { locale, items: rows.map(({ item }) => JSON.parse(item) as object) }),
    (error: Error) => respond(error),
  );
};

const grpc = new Server();
grpc.addService(Lookup.service, { batchGet });
await new Promise((resolve) => grpc.bindAsync(`127.0.0.1:${grpcPort}`, ServerCredentials.createInsecure(), resolve));
await app.listen({ host: '127.0.0.1', port: Number(port) });
process.once('SIGTERM', () => process.exit());
console.log('Ready');
