import cldr from 'cldr-core/supplemental/parentLocales.json' with { type: 'json' };
import { memoize } from './memoize.js';
import { scriptOf } from './tag.js';

const EXCEPTIONS = new Map<string, string>(Object.entries(cldr.supplemental.parentLocales.parentLocale));

/** The CLDR parent of a canonical tag. It is always in the same script: `zh-HK` leads to `zh-Hant`, never to `zh`. */
export const parentOf = memoize((tag): string | undefined => {
  const { language, script: statedScript, region, baseName } = new Intl.Locale(tag);
  if (baseName !== tag) return baseName;
  if (join(language, statedScript, region) !== tag) return tag.slice(0, tag.lastIndexOf('-'));

  const script = scriptOf(tag);
  const unusualScript = script === scriptOf(language) ? undefined : script;
  const exception = EXCEPTIONS.get(join(language, unusualScript, region));
  if (exception) return exception === 'und' ? undefined : exception;
  if (region) return join(language, statedScript ?? unusualScript);
  return statedScript && !unusualScript ? language : undefined;
});

function join(...subtags: (string | undefined)[]): string {
  return subtags.filter(Boolean).join('-');
}
