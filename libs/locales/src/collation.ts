import { canonicalTag } from './tag.js';

const FLAG = ['', 'true', 'false'];

/** The collation keywords of UTS #35, with the values that every supported ICU version opens. */
const KEYWORDS = new Map<string, readonly string[]>([
  [
    'co',
    [
      'compat',
      'dict',
      'emoji',
      'eor',
      'phonebk',
      'phonetic',
      'pinyin',
      'standard',
      'stroke',
      'trad',
      'unihan',
      'zhuyin',
    ],
  ],
  ['ka', ['noignore', 'shifted']],
  ['kb', FLAG],
  ['kc', FLAG],
  ['kf', ['upper', 'lower', 'false']],
  ['kk', FLAG],
  ['kn', FLAG],
  ['ks', ['level1', 'level2', 'level3', 'level4', 'identic']],
  ['kv', ['space', 'punct', 'symbol', 'currency']],
]);

/** A collation tag such as `sv-u-kn` in the form that PostgreSQL takes, or `undefined` if it is not one. */
export function canonicalCollation(input: string): string | undefined {
  const [name = '', extension] = input
    .trim()
    .toLowerCase()
    .replaceAll('_', '-')
    .split(/-u-(.*)/s);
  const tag = name === 'und' ? name : canonicalTag(name);
  if (tag === undefined) return undefined;
  // Older ICU versions know Norwegian only as `nb`.
  const base = tag.replace(/-x-.*/, '').replace(/^no\b/, 'nb');
  if (extension === undefined) return base;

  const keywords = new Map<string, string>();
  for (const keyword of extension.split(/-(?=[a-z]{2}(?:-|$))/)) {
    const [key = '', value = ''] = keyword.split(/-(.*)/s);
    if (!KEYWORDS.get(key)?.includes(value) || keywords.has(key)) return undefined;
    // Older ICU versions do not read a bare key as `true`.
    keywords.set(key, `${key}-${value || 'true'}`);
  }
  return `${base}-u-${[...keywords.values()].sort().join('-')}`;
}
