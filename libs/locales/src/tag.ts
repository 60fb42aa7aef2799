import lcid from 'lcid';
import { memoize } from './memoize.js';

const MAX_TAG_LENGTH = 64;

/** POSIX names the script in a modifier, as in `sr_RS@latin`. */
const SCRIPT_MODIFIERS = new Map([
  ['latin', 'Latn'],
  ['cyrillic', 'Cyrl'],
  ['devanagari', 'Deva'],
]);

/** Windows names that are not BCP 47. */
const WINDOWS_NAMES = new Map([
  ['zh-chs', 'zh-Hans'],
  ['zh-cht', 'zh-Hant'],
]);

/**
 * The one spelling under which a locale is stored, or `undefined` if the input names no language.
 * Unicode extensions (`-u-…`) are dropped: they say how to format or sort, not which text to show.
 */
export function canonicalTag(input: string | number): string | undefined {
  const trimmed = String(input).trim();
  return trimmed.length > MAX_TAG_LENGTH ? undefined : canonicalize(trimmed);
}

const canonicalize = memoize((trimmed) => {
  const name = /^(\d+|0x[\da-f]+)$/i.test(trimmed) ? lcid.from(Number(trimmed)) : trimmed;
  const posix = /^([a-z]{2,3})((?:[-_][a-z\d]+)*)(?:\.[\w-]+)?(?:@([a-z]+))?$/i.exec(name ?? '');
  if (!posix) return undefined;

  const [, language, rest = '', modifier = ''] = posix;
  const script = SCRIPT_MODIFIERS.get(modifier.toLowerCase());
  const tag = `${language}${script ? `-${script}` : ''}${rest.replaceAll('_', '-')}`.toLowerCase();
  try {
    const { baseName } = new Intl.Locale(WINDOWS_NAMES.get(tag) ?? tag);
    return /^und\b/.test(baseName) ? undefined : baseName + (/-x-.+$/.exec(tag)?.[0] ?? '');
  } catch {
    return undefined;
  }
});

/** A tag with its likely subtags. Tags that agree here name the same language: `de` and `de-DE`, `no` and `nb`. */
export const likelyTag = memoize((tag) => new Intl.Locale(tag.replace(/^no\b/, 'nb')).maximize().toString());

/** The script that a locale is most likely written in, such as `Hant` for `zh-TW`. */
export function scriptOf(tag: string): string | undefined {
  return /^[a-z]+-([A-Z][a-z]{3})\b/.exec(likelyTag(tag))?.[1];
}

const RIGHT_TO_LEFT = new Set(['Adlm', 'Arab', 'Hebr', 'Mand', 'Nkoo', 'Rohg', 'Samr', 'Syrc', 'Thaa', 'Yezi']);

export function directionOf(tag: string): 'ltr' | 'rtl' {
  return RIGHT_TO_LEFT.has(scriptOf(tag) ?? '') ? 'rtl' : 'ltr';
}
