import { type Cluster, startCluster } from '../support/cluster.js';
import { describeWithTools } from '../support/kafka.js';
import { loadSuites } from './suites.js';

const declareSuites = await loadSuites();

describeWithTools(['kafka', 'nginx'], 'cluster', () => {
  const cluster = {} as Cluster;
  beforeAll(async () => void Object.assign(cluster, await startCluster()), 300_000);
  afterAll(() => cluster.stop?.());
  declareSuites(cluster);
});
