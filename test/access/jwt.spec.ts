import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { bearer } from '../support/access.js';
import { ok } from '../support/api.js';
import { createDatabase } from '../support/postgres.js';
import { type Server, startServer } from '../support/server.js';
import { eventually } from '../support/wait.js';

const ISSUER = 'https://issuer.test';
const now = () => Math.floor(Date.now() / 1000);
const claims = (changes = {}) => ({
  iss: ISSUER,
  aud: 'phrasebook',
  sub: 'u1',
  exp: now() + 600,
  phrasebook_role: 'reader',
  ...changes,
});

async function signer(kid: string, alg = 'ES256') {
  const { publicKey, privateKey } = await generateKeyPair(alg);
  const sign = (changes = {}) => new SignJWT(claims(changes)).setProtectedHeader({ alg, kid }).sign(privateKey);
  return { jwk: { ...(await exportJWK(publicKey)), kid }, sign };
}

const [first, second, impostor] = await Promise.all([signer('first'), signer('second', 'RS256'), signer('first')]);
const jwks = { keys: [first.jwk], isDown: false, requests: 0 };
const issuer = createServer((_, response) => {
  jwks.requests++;
  response.writeHead(jwks.isDown ? 500 : 200).end(JSON.stringify({ keys: jwks.keys }));
});
let server: Server;
const call = async (token: string | Promise<string>) => server.api.get('/v1/caller', {}, bearer(await token));

beforeAll(async () => {
  await once(issuer.listen(0, '127.0.0.1'), 'listening');
  server = await startServer(['query', '--database-url', await createDatabase()], {
    PHRASEBOOK_JWKS_URL: `http://127.0.0.1:${(issuer.address() as AddressInfo).port}/jwks`,
    PHRASEBOOK_JWT_ISSUER: ISSUER,
    PHRASEBOOK_JWT_AUDIENCE: 'phrasebook',
  });
});

afterAll(async () => {
  await server?.stop();
  issuer.close();
});

test('a JWT names its caller, role and limits', async () => {
  const token = first.sign({
    phrasebook_role: 'translator',
    phrasebook_types: ['book'],
    phrasebook_locales: 'de pt_br',
  });
  expect(ok(await call(token))).toEqual({
    name: 'jwt:u1',
    role: 'translator',
    types: ['book'],
    locales: ['de', 'pt-BR'],
  });
  expect((await server.api.get('/v1/caller')).status).toBe(401);
});

test.each([
  ['another issuer', () => first.sign({ iss: 'https://other.test' })],
  ['another audience', () => first.sign({ aud: 'other' })],
  ['an expiry in the past', () => first.sign({ exp: now() - 60 })],
  ['no expiry', () => first.sign({ exp: undefined })],
  ['a start in the future', () => first.sign({ nbf: now() + 600 })],
  ['no subject', () => first.sign({ sub: undefined })],
  ['the signature of another key', () => impostor.sign()],
  ['no signature', () => new UnsecuredJWT(claims()).encode()],
  [
    'an HMAC',
    () =>
      new SignJWT(claims())
        .setProtectedHeader({ alg: 'HS256', kid: 'first' })
        .sign(Buffer.from(JSON.stringify(first.jwk))),
  ],
  ['no sense', () => 'a.b.c'],
])('a JWT with %s is a 401', async (_, token) => {
  expect((await call(token())).body.code).toBe('unauthenticated');
});

test.each([
  { phrasebook_role: undefined },
  { phrasebook_role: 'root' },
  { phrasebook_types: 7 },
  { phrasebook_types: null },
  { phrasebook_locales: ['not a tag'] },
  { sub: 'a\0b' },
])('the claims %j are a 403, not a wider role', async (changes) => {
  expect((await call(first.sign(changes))).body.code).toBe('forbidden');
});

test('an empty limit allows nothing', async () => {
  const headers = bearer(await first.sign({ phrasebook_types: [] }));
  expect((await server.api.get('/v1/views/book', {}, headers)).status).toBe(403);
});

test('a JWT that was accepted still expires', async () => {
  const token = await first.sign({ exp: now() + 1 });
  ok(await call(token));
  await eventually(async () => (await call(token)).status === 401, 20_000);
});

test('while the JWKS is down, known keys work, others do not, and it is not hammered', async () => {
  Object.assign(jwks, { keys: [first.jwk, second.jwk], isDown: true, requests: 0 });
  await eventually(async () => (await call(second.sign())).status === 503);
  for (let count = 0; count < 20; count++) expect((await call(second.sign())).status).toBe(503);
  expect(jwks.requests).toBeLessThanOrEqual(2);
  ok(await call(first.sign({ sub: 'u2' })));
  expect((await call(impostor.sign())).status).toBe(401);

  jwks.isDown = false;
  await eventually(async () => ok(await call(second.sign())));
});
