import fc from 'fast-check';
import type { Change } from '#contracts';
import { EntitiesModule } from '#entities';
import { Bus, InProcessBus } from '#messaging';
import { App, createLogger, readSettings } from '#platform';
import { Projector, ProjectorModule, ViewBuilder } from '#projector';
import { QueryModule } from '#query';
import { TranslationsModule } from '#translations';
import { ANY_VERSION, Api, ok } from '../support/api.js';
import { createDatabase, sql } from '../support/postgres.js';
import { run } from '../support/process.js';
import { eventually } from '../support/wait.js';
import { FIELDS, LOCALES, Model } from './model.js';

/** Holds back what the relays publish, so that the test decides how it reaches the projector. */
class HeldBus extends InProcessBus {
  readonly held: Change[] = [];

  override async publish(changes: Change[]) {
    this.held.push(...JSON.parse(JSON.stringify(changes)));
  }
}

const id = fc.constantFrom('a', 'b', 'c', 'd');
const locale = fc.constantFrom(...LOCALES);
const text = fc.constantFrom('Apfel', 'Äpple', 'Zebra', 'Öl', 'Orange', null, '', { blank: true });
const fields = fc.dictionary(fc.constantFrom(...Object.keys(FIELDS)), text, { minKeys: 1, noNullPrototype: true });
const settings = fc.record({
  default: fc.constantFrom('en', 'de'),
  locales: fc.constantFrom(
    {},
    { sv: { fallbacks: ['de-AT'] } },
    { 'de-AT': { fallbacks: ['et'] }, et: { fallbacks: ['sv'] } },
  ),
});
const weighted = (weight, name, parts) => ({ weight, arbitrary: fc.record({ do: fc.constant(name), ...parts }) });
const command = fc.oneof(
  weighted(5, 'put', { id, locale, fields }),
  weighted(3, 'patch', { id, fields }),
  weighted(12, 'translate', { id, locale, fields }),
  weighted(2, 'untranslate', { id, locale }),
  weighted(2, 'delete', { id }),
  weighted(1, 'restore', { id }),
  weighted(1, 'configure', { settings }),
);

const bus = new HeldBus();
let databaseUrl: string;
let app: App;
let api: Api;

beforeAll(async () => {
  databaseUrl = await createDatabase();
  const modules = [EntitiesModule, TranslationsModule, ProjectorModule, QueryModule];
  const settings = readSettings({ databaseUrl, port: 0, grpcPort: 0 }, {});
  app = await App.create({
    settings,
    log: createLogger('test', 'warn'),
    modules,
    shared: [{ provide: Bus, useValue: bus }],
  });
  api = new Api((await app.listen()).url);
});

afterAll(() => app.close());

function send(type: string, { do: what, id, locale, fields, settings }) {
  const [entity, translation] = [`/v1/entities/${type}/${id}`, `/v1/translations/${type}/${id}/${locale}`];
  const [method, path, body] = {
    put: ['PUT', entity, { sourceLocale: locale, fields }],
    patch: ['PATCH', entity, { fields }],
    delete: ['DELETE', entity],
    restore: ['POST', `${entity}/restore`],
    translate: ['PATCH', translation, { fields }],
    untranslate: ['DELETE', translation],
    configure: ['PUT', '/v1/locales', settings],
  }[what];
  return api.request(method, path, body, ANY_VERSION);
}

/** Every message at least once, in any order, in batches of any size, on two projectors, while views are being built. */
async function deliver(seed: number) {
  const pending = 'select from phrasebook_entities.outbox union all select from phrasebook_translations.outbox';
  await eventually(async () => (await sql(databaseUrl, pending)).length === 0);
  const messages = bus.held.splice(0);
  const draw = (arbitrary) => fc.sample(arbitrary, { seed, numRuns: 1 })[0] as any;
  const all = [...messages, ...draw(fc.subarray(messages))];
  const shuffled = draw(fc.shuffledSubarray(all, { minLength: all.length }));
  const sizes = fc.sample(fc.integer({ min: 1, max: 6 }), { seed, numRuns: all.length });

  const project = async () => {
    while (shuffled.length > 0) await app.nest.get(Projector).apply(shuffled.splice(0, sizes.pop()));
  };
  const build = async () => {
    while (await app.nest.get(ViewBuilder).buildNext('any'));
  };
  await Promise.all([project().then(build), project().then(build), build()]);
}

async function expectViews(type: string, model: Model) {
  for (const locale of model.viewLocales()) {
    const page = ok(await api.get(`/v1/views/${type}`, { locale, sort: 'name' }));
    expect({ locale: page.locale, items: page.items.map(({ id, fields }) => ({ id, fields })) }).toEqual({
      locale,
      items: model.view(locale),
    });
  }
}

test('whatever the order of delivery, every view equals the model, and does again after a rebuild', async () => {
  const initial = { do: 'configure', settings: { default: 'en', locales: {} } };
  const rounds = fc.array(fc.tuple(fc.array(command, { minLength: 15, maxLength: 25 }), fc.integer()), {
    minLength: 3,
    maxLength: 3,
  });
  const runs: [string, Model][] = [];

  await fc.assert(
    fc.asyncProperty(rounds, async (rounds) => {
      const type = await api.defineType({ fields: FIELDS });
      const model = new Model();
      for (const [commands, seed] of [...rounds, [[initial], 0]] as any) {
        for (const command of commands)
          expect([command, (await send(type, command)).status < 300]).toEqual([command, model.apply(command)]);
        await deliver(seed);
        await expectViews(type, model);
      }
      runs.push([type, model]);
    }),
    { seed: Number(process.env.TEST_SEED ?? 20_261_220), numRuns: 6, endOnFailure: true },
  );

  // The damage shows that the rebuild trusts nothing in the read database.
  await sql(
    databaseUrl,
    `delete from phrasebook_read.translations; update phrasebook_read.entities set version = 999, state = '{}'`,
  );
  expect(await run(['rebuild', '--database-url', databaseUrl])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^Rebuilt \d+ views/),
  });
  for (const [type, model] of runs) await expectViews(type, model);
}, 300_000);
