import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { STATUS_OF_CODE } from '#contracts';
import { allSettings, flagOf } from '../libs/platform/src/settings/index.js';
import { ROOT } from './support/process.js';

const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const docs = readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : []));
const anchorsOf = (page: string) =>
  [...read(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every setting, error code and page is listed', () => {
  const unlisted = (names: string[], page: string) => names.filter((name) => !read(page).includes(name));
  expect(
    unlisted(
      Object.keys(allSettings).map((key) => `\`${flagOf(key)}`),
      'docs/configuration.md',
    ),
  ).toEqual([]);
  expect(unlisted(Object.keys(STATUS_OF_CODE), 'docs/writing.md')).toEqual([]);
  expect(unlisted(docs, 'README.md')).toEqual([]);
});

test.each(['README.md', ...docs])('the links of %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
