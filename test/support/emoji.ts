import { createRequire } from 'node:module';

export interface Annotation {
  name?: string;
  keywords?: string;
}

/** CLDR's name and keywords for each emoji and symbol, in one locale. A regional locale has only what differs. */
export function annotations(locale: string): Map<string, Annotation> {
  const file = createRequire(import.meta.url)(`cldr-annotations-full/annotations/${locale}/annotations.json`);
  const entries = Object.entries<{ tts?: string[]; default?: string[] }>(file.annotations.annotations ?? {});
  return new Map(
    entries.map(([emoji, { tts, default: words }]) => [emoji, { name: tts?.[0], keywords: words?.join(', ') }]),
  );
}
