import kafkajs from 'kafkajs';
import { ANY_VERSION, ok } from '../support/api.js';
import { sql } from '../support/postgres.js';
import { eventually } from '../support/wait.js';
import { type Rig, TOPICS } from './rig.js';

export default function (rig: Rig) {
  const german = (id, name) => ({ id, locale: 'de', fields: { name } });
  const put = (id, body) => rig.entities.api.put(`/v1/entities/product/${id}`, body, ANY_VERSION);

  async function withAdmin(work: (admin: kafkajs.Admin) => Promise<unknown>) {
    const admin = new kafkajs.Kafka({ brokers: [rig.broker.address], logLevel: kafkajs.logLevel.NOTHING }).admin();
    await admin.connect();
    await eventually(() => work(admin).then(() => true)).finally(() => admin.disconnect());
  }

  test('the link carries an answer of many megabytes, and former source text', async () => {
    const ids = Array.from({ length: 20 }, (_, n) => `large${n}`);
    await rig.entities.api.batch(
      '/v1/entities/product',
      ids.map((id) => ({ id, fields: { name: 'Then', description: 'x'.repeat(400_000) } })),
    );
    const sourceDigest = (await rig.entity('large0')).digests.name;
    ok(await put('large0', { fields: { name: 'Now' } }));
    await rig.translations.api.batch(
      '/v1/translations/product',
      ids.map((id) => german(id, { value: 'Damals', sourceDigest })),
    );
    const [{ state }] = await sql(
      rig.databaseUrl,
      `select state from phrasebook_translations.streams where stream = 'translation/product/large0/de'`,
    );
    expect(state.fields.name).toMatchObject({ value: 'Damals', source: 'Then' });
  });

  test('a failing database is waited for', async () => {
    const [dead, logged] = [await rig.metric('entities', 'dead_letters_total'), rig.entities.process.stderr.length];
    await sql(rig.databaseUrl, 'alter table phrasebook_entities.intake_marks rename to away');
    await rig.send('entities', { id: 'patient' });
    await eventually(() => rig.entities.process.stderr.includes('could not be handled', logged));
    await sql(rig.databaseUrl, 'alter table phrasebook_entities.away rename to intake_marks');
    await eventually(() => rig.entity('patient'));
    expect(await rig.metric('entities', 'dead_letters_total')).toBe(dead);
  });

  test('while entities is down translations are refused or retried; and a topic that is read again undoes nothing', async () => {
    await rig.take('entities', { id: 'again', fields: { name: 'By Kafka' } });
    ok(await put('again', { fields: { name: 'By HTTP' } }));
    const [dead, logged] = [
      await rig.metric('translations', 'dead_letters_total'),
      rig.translations.process.stderr.length,
    ];
    await rig.entities.stop();

    const translate = () =>
      rig.translations.api.patch('/v1/translations/product/again/fr', { fields: { name: 'Encore' } });
    expect(await translate()).toMatchObject({ status: 503, body: { code: 'unavailable' } });
    await rig.send('translations', german('again', 'Wieder'));
    await eventually(() => rig.translations.process.stderr.includes('could not be handled', logged));
    await withAdmin((admin) => admin.deleteGroups(['phrasebook.intake.entities']));
    await rig.start('entities');

    expect((await translate()).status).toBe(201);
    await rig.fence('translations');
    expect(await rig.metric('entities', 'intake_messages_total', 'repeated')).toBeGreaterThan(0);
    expect(await rig.entity('again')).toMatchObject({ version: 2, fields: { name: 'By HTTP' } });
    expect((await rig.translation('again')).fields.name).toBe('Wieder');
    expect([
      await rig.metric('translations', 'dead_letters_total'),
      await rig.metric('entities', 'dead_letters_total'),
    ]).toEqual([dead, 0]);
  });

  test('a waiting translation outlives a crash, until its time is up; meanwhile entities needs only a sourceLocale', async () => {
    await rig.take('translations', german('comes', 'Kommt'), german('stays-away', 'Fehlt'));
    await rig.translations.process.stop('SIGKILL');
    expect(await put('comes', { fields: { name: 'Vient' } })).toMatchObject({
      status: 503,
      body: { code: 'unavailable' },
    });
    expect((await put('comes', { sourceLocale: 'fr', fields: { name: 'Vient' } })).status).toBe(201);

    await rig.start('translations', { PHRASEBOOK_INTAKE_WAIT: '1' });
    expect((await eventually(() => rig.translation('comes'))).fields.name).toBe('Kommt');
    await eventually(() => rig.metric('translations', 'intake_held', 'dead').then(Boolean));
    expect(await rig.deadLetters('translations')).toMatchObject([{ code: 'entity_not_found' }]);

    ok(await put('stays-away', { fields: { name: 'Away' } }));
    await rig.command('replay', '--service', 'translations');
    expect((await eventually(() => rig.translation('stays-away'))).fields.name).toBe('Fehlt');
  });

  test('a topic that is created again is read from its start', async () => {
    await withAdmin((admin) => admin.deleteTopics({ topics: [TOPICS.entities] }));
    await eventually(() => rig.send('entities', { id: 'anew' }).then(() => true));
    await eventually(() => rig.entity('anew'));
  });
}
