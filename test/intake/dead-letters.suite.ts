import { ANY_VERSION, ok } from '../support/api.js';
import { kcat } from '../support/kafka.js';
import { sql } from '../support/postgres.js';
import { eventually } from '../support/wait.js';
import { PRODUCT, type Rig, TOPICS } from './rig.js';

export default function (rig: Rig) {
  const published = async (key: string) => {
    const lines = await kcat(rig.broker, ['-C', '-t', 'phrasebook.dead-letters.v1', '-e', '-q', '-J']);
    const letter = lines
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line))
      .find((letter) => letter.key === key);
    const pairs = letter?.headers.flatMap((name, n, all) => (n % 2 ? [] : [[name, all[n + 1]]]));
    return letter && { value: letter.payload, headers: Object.fromEntries(pairs) };
  };
  const replayed = () => eventually(async () => (await rig.metric('entities', 'intake_held', 'waiting')) === 0);

  test('what is invalid is set aside as it came, and the partition moves on', async () => {
    const earlier = (await rig.deadLetters('entities')).length;
    const before = await rig.metric('entities', 'dead_letters_total');
    const bad: [Buffer | string | null, string][] = [
      ['{"type": ', 'unreadable'],
      [Buffer.from([0, 0xff, 0xfe]), 'unreadable'],
      [null, 'invalid'],
      ['{"type": "product", "id": "x", "a\\u0000\\ud800": 1}', 'invalid'],
      ['{"type": "product", "id": "x", "fields": {"colour": "red"}}', 'invalid'],
    ];
    await rig.produce(
      TOPICS.entities,
      bad.map(([value], n) => ({ key: `bad${n}`, value, headers: { trace: 'kept' } })),
    );
    const huge = JSON.stringify({ type: 'product', id: 'x', fields: { name: 'x'.repeat(5_000_000) } });
    await kcat(
      rig.broker,
      ['-P', '-t', TOPICS.entities, '-k', 'huge', '-z', 'gzip', '-X', 'message.max.bytes=6000000'],
      huge,
    );
    await rig.fence('entities');

    const letters = (await rig.command('list', '--json')).stdout
      .trim()
      .split('\n')
      .slice(earlier)
      .map((line) => JSON.parse(line));
    expect(letters.map(({ code }) => code)).toEqual([...bad.map(([, code]) => code), 'too_large']);
    expect(letters[1]).toMatchObject({ service: 'entities', key: 'bad1', valueBase64: 'AP/+' });
    expect(await rig.metric('entities', 'dead_letters_total')).toBe(before + letters.length);
    expect((await eventually(() => published('huge'))).headers['phrasebook-truncated']).toBe('true');
    expect(await published('bad4')).toEqual({
      value: bad[4][0],
      headers: {
        trace: 'kept',
        'phrasebook-code': 'invalid',
        'phrasebook-reason': 'fields.colour: is not a field of the type product',
        'phrasebook-service': 'entities',
        'phrasebook-topic': TOPICS.entities,
        'phrasebook-partition': '0',
        'phrasebook-offset': letters[4].origin.split(':')[2],
        'phrasebook-failed-at': letters[4].failedAt,
      },
    });

    expect(await rig.command('discard')).toMatchObject({ code: 1, stderr: expect.stringContaining('--all') });
    expect((await rig.command('discard', letters[0].origin)).stdout).toBe('Discarded 1 dead letter.\n');
  });

  test('a message that breaks its write in an unforeseen way takes no other with it', async () => {
    const inStore = (text) => sql(rig.databaseUrl, `alter table phrasebook_entities.streams ${text}`);
    await inStore(`add constraint trap check (case when stream like '%/poison' then stream::integer = 0 end)`);
    await rig
      .take('entities', { id: 'before' }, { id: 'poison' }, { id: 'after' })
      .finally(() => inStore('drop constraint trap'));
    expect([(await rig.entity('before')).version, (await rig.entity('after')).version]).toEqual([1, 1]);
    expect((await rig.deadLetters('entities')).at(-1)).toMatchObject({
      code: 'internal',
      value: expect.stringContaining('poison'),
    });
  });

  test('a replay keeps the order, and undoes no later write unless it is forced', async () => {
    const book = (id, name) => ({ type: 'book', id, fields: { name } });
    const names = () => Promise.all(['a', 'b', 'c'].map(async (id) => (await rig.entity(id, 'book'))?.fields.name));
    await rig.take('entities', book('a', 'First'), book('a', 'Second'), book('b', 'Old'), book('c', 'Old'));
    ok(await rig.entities.api.put('/v1/types/book', PRODUCT));
    ok(await rig.entities.api.put('/v1/entities/book/b', { fields: { name: 'By HTTP' } }, ANY_VERSION));
    await rig.take('entities', book('c', 'By Kafka'));

    expect((await rig.command('replay', '--code', 'type_not_found')).stdout).toContain('4 dead letters');
    await replayed();
    expect(await names()).toEqual(['Second', 'By HTTP', 'By Kafka']);

    const conflicts = (await rig.deadLetters('entities')).filter(({ code }) => code === 'version_conflict');
    expect(conflicts.map(({ value }) => JSON.parse(value).id)).toEqual(['b', 'c']);
    await rig.command('replay', '--force', `${TOPICS.entities}:0:${conflicts[0].offset}`);
    await replayed();
    expect(await names()).toEqual(['Second', 'Old', 'By Kafka']);
  });
}
