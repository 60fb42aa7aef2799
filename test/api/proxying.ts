import { TcpRelay } from '../faults/tcp-relay.js';
import { Api, ok } from '../support/api.js';
import { type Cluster, proxyIn } from '../support/cluster.js';
import { lastingPort } from '../support/kafka.js';
import { temporaryFolder } from '../support/process.js';

export function proxying(cluster: Cluster) {
  test.each([
    ['an id that looks like a way up', '/v1/types/..%2Fviews', 422, 'invalid'],
    ['NUL in the path', '/v1/types/a%00b', 400, 'unreadable'],
    ['a path over its limit', `/v1/types/${'a'.repeat(70_000)}`, 431, 'headers_too_large'],
  ])("answers %s in the API's format", async (_, path, status, code) => {
    expect(await cluster.api.get(path)).toMatchObject({ status, body: { status, code } });
  });

  test('never turns a write that was stored, and whose answer was lost, into a refusal', async () => {
    const relay = new TcpRelay();
    relay.target = Number(new URL(cluster.entities[0].url).port);
    const replica = `127.0.0.1:${await relay.listen()}`;
    const addresses = {
      ...cluster.surroundings.addresses,
      'entities:8080': [replica, replica],
      'proxy:8080': [`127.0.0.1:${await lastingPort()}`],
      'proxy:50051': [`127.0.0.1:${await lastingPort()}`],
    };
    const folder = temporaryFolder();
    const proxy = proxyIn(folder.path, { ...cluster.surroundings, addresses });
    try {
      await proxy.start();
      const api = new Api(proxy.url);
      const path = '/v1/entities/relayed/a';
      ok(await api.put('/v1/types/relayed', { fields: { name: {} } }));
      const losingReply = async (...request: Parameters<Api['request']>) =>
        (await Promise.all([relay.loseNext('reply'), api.request(...request)]))[1];

      const entity = { sourceLocale: 'en', fields: { name: 'A' } };
      expect(await losingReply('PUT', path, entity, { 'if-match': '"0"' })).toMatchObject({ status: 201 });
      expect(await losingReply('PATCH', path, { fields: { name: 'B' } }, { 'if-match': '"1"' })).toMatchObject({
        status: 503,
      });
      expect(await losingReply('DELETE', path, undefined, { 'if-match': '"2"' })).toMatchObject({
        status: 200,
        body: { version: 3 },
      });
    } finally {
      await proxy.kill();
      relay.close();
      folder.remove();
    }
  });
}
