import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { ok } from '../support/api.js';
import type { Cluster, Replica } from '../support/cluster.js';
import { eventually } from '../support/wait.js';

/** Linux counts a process's time in hundredths of a second. */
function cpuSeconds({ process }: Replica): number {
  const [user, system] = readFileSync(`/proc/${process.child.pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11);
  return (Number(user) + Number(system)) / 100;
}

export function outages(cluster: Cluster): void {
  let type: string;

  /** Enough entities for every lane, each with a translation. Returns the German names, sorted. */
  async function write(prefix: string): Promise<string[]> {
    const ids = Array.from({ length: 100 }, (_, index) => `${prefix}${100 + index}`);
    await cluster.api.seed(type, Object.fromEntries(ids.map((id) => [id, { en: id, de: `de ${id}` }])));
    return ids.map((id) => `de ${id}`);
  }

  /** A read may time out while the views are behind, but its token never lets it answer with less. */
  async function expectInViews(names: string[]) {
    expect(await eventually(() => cluster.api.names(type, { locale: 'de' }))).toEqual(names);
  }

  beforeEach(async () => {
    type = await cluster.api.defineType();
  });

  (existsSync('/proc/self/stat') ? test : test.skip)('an idle service uses under 2% of a core', async () => {
    const seconds = 3;
    await eventually(async () => {
      const before = cluster.services.map(cpuSeconds);
      await sleep(seconds * 1000);
      const shares = cluster.services.map((replica, index) => (cpuSeconds(replica) - before[index]) / seconds);
      expect(Math.max(...shares)).toBeLessThan(0.02);
      return true;
    });
  });

  test('reads go on while both write services are down, and the proxy says which one is', async () => {
    const names = await write('a');
    await expectInViews(names);
    const writers = [...cluster.entities, ...cluster.translations];
    expect(await Promise.all(writers.map((replica) => replica.stop()))).toEqual([0, 0]);
    try {
      await expectInViews(names);
      const { status, headers, body } = await cluster.api.get('/v1/locales');
      expect([status, headers.get('retry-after'), body.code]).toEqual([503, '1', 'unavailable']);
      expect(body.detail).toContain('translations');
    } finally {
      await Promise.all(writers.map((replica) => replica.start()));
    }
  });

  test('without Kafka, services start and take writes, and all of them reach the views when it is back', async () => {
    const before = await write('a');
    await cluster.broker.kill();
    let during: string[];
    try {
      const restarted = [cluster.entities[0], cluster.projector[0]];
      expect(await Promise.all(restarted.map((replica) => replica.stop()))).toEqual([0, 0]);
      await Promise.all(restarted.map((replica) => replica.start().then(() => replica.ready())));
      await eventually(async () => (await cluster.api.get(`/v1/translations/${type}/a100`)).status === 200);
      during = await write('b');
      ok(await cluster.api.get('/v1/coverage', {}, { 'consistency-token': undefined }));
    } finally {
      await cluster.broker.start();
    }
    await expectInViews([...before, ...during]);
  });

  test('one projector takes over from a frozen one, which takes over in turn when the first is killed', async () => {
    const [first, second] = cluster.projector;
    await second.pause();
    const names = await write('a');
    await expectInViews(names).finally(() => second.resume());

    await first.kill();
    names.push(...(await write('b')));
    await expectInViews(names).finally(() => first.start());
  });
}
