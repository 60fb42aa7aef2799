import { ANY_VERSION, Api, ok } from '../support/api.js';
import { eventually } from '../support/wait.js';
import type { Target } from './suites.js';

export default function (target: Target) {
  test('a popular page is never older than its token, while writers race with readers', async () => {
    const type = await target.api.defineType();
    const ids = ['a', 'b', 'c'];
    await target.api.seed(
      type,
      Object.fromEntries(ids.map((id) => [id, { en: 'x', de: '0', 'de-AT': { description: 'y' } }])),
    );
    const anyone = new Api(target.url, target.api.headers);
    const read = async (api: Api) =>
      ok(await api.get(`/v1/views/${type}`, { locale: 'de-AT' })).items.map(({ fields }) => fields.name.value);
    await read(target.api);

    let writing = true;
    const keepHot = async () => {
      while (writing) await anyone.get(`/v1/views/${type}`, { locale: 'de-AT' });
    };
    const write = async (id: string, place: number) => {
      const writer = new Api(target.url, target.api.headers);
      for (let turn = 1; turn <= 20; turn++) {
        ok(await writer.patch(`/v1/translations/${type}/${id}/de`, { fields: { name: `${turn}` } }, ANY_VERSION));
        expect((await read(writer))[place]).toBe(`${turn}`);
      }
    };
    await Promise.all([keepHot(), keepHot(), Promise.all(ids.map(write)).finally(() => (writing = false))]);
    await eventually(async () => expect(await read(anyone)).toEqual(['20', '20', '20']) ?? true);
  });

  test('readers of one address in different languages get their own', async () => {
    const type = await target.api.defineType();
    await target.api.seed(type, { e: { en: 'Book', de: 'Buch' } });
    const names: string[] = [];
    for (const language of ['de', 'de', 'de', 'en', 'en', 'en', 'de']) {
      names.push(
        ok(await target.api.get(`/v1/views/${type}/e`, {}, { 'accept-language': language })).fields.name.value,
      );
    }
    expect(names).toEqual(['Buch', 'Buch', 'Buch', 'Book', 'Book', 'Book', 'Buch']);
  });
}
