import { changeEvents } from '../kafka/change-events.js';
import { outages } from '../kafka/outages.js';
import { republishing } from '../kafka/republish.js';
import { type Cluster, startCluster } from '../support/cluster.js';
import { describeWithTools } from '../support/kafka.js';
import { loadSuites } from './suites.js';

const declareSuites = await loadSuites();

describeWithTools(['kafka', 'nginx', 'kcat'], 'cluster', () => {
  const cluster = {} as Cluster;
  beforeAll(async () => void Object.assign(cluster, await startCluster()), 300_000);
  afterAll(() => cluster.stop?.());

  declareSuites(cluster);

  describe('the proxy', () => {
    test.each([
      ['an id that looks like a way up', '/v1/types/..%2Fviews', 422, 'invalid'],
      ['NUL in the path', '/v1/types/a%00b', 400, 'unreadable'],
      ['a path over its limit', `/v1/types/${'a'.repeat(70_000)}`, 431, 'headers_too_large'],
    ])("answers %s in the API's format", async (_, path, status, code) => {
      expect(await cluster.api.get(path)).toMatchObject({ status, body: { status, code } });
    });
  });
  describe('change events', () => changeEvents(cluster));
  describe('republish', () => republishing(cluster));
  describe('outages', () => outages(cluster));
});
