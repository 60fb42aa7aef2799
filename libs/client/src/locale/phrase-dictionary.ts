import { chainOf, matchChain } from '#locales';
import { currentLocale, defaultLocale, type LocaleInput, tagOf } from './context.js';

/** What `getLocales` returns, or the part of it that decides fallback. */
export interface FallbackSettings {
  default?: string | undefined;
  locales?: Record<string, { fallbacks?: readonly string[] | undefined }> | undefined;
}

/** One field in all its languages. The first language set is the source. */
export class PhraseDictionary implements Iterable<[locale: string, text: string]> {
  readonly #texts = new Map<string, string>();
  readonly #settings: FallbackSettings;

  constructor(
    texts: Iterable<readonly [LocaleInput, string]> | Record<string, string> = [],
    { default: fallback, locales = {} }: FallbackSettings = {},
  ) {
    const canonical = Object.entries(locales).map(
      ([tag, { fallbacks }]) => [tagOf(tag), { fallbacks: fallbacks?.map(tagOf) }] as const,
    );
    this.#settings = { default: fallback && tagOf(fallback), locales: Object.fromEntries(canonical) };
    for (const [locale, text] of Symbol.iterator in texts ? texts : Object.entries(texts)) this.set(locale, text);
  }

  get size(): number {
    return this.#texts.size;
  }

  /** The language that has had text for the longest. */
  get sourceLocale(): string | undefined {
    return this.#texts.keys().next().value;
  }

  /** The text for the current locale, with fallback. Assigning sets it in exactly that locale. */
  get phrase(): string | undefined {
    return this.resolve();
  }

  set phrase(text: string | undefined) {
    this.set(this.#current(), text);
  }

  /** The text in exactly this locale. */
  get(locale: LocaleInput): string | undefined {
    return this.#texts.get(tagOf(locale));
  }

  /** Empty text removes the language. */
  set(locale: LocaleInput, text: string | null | undefined): this {
    if (text) this.#texts.set(tagOf(locale), text);
    else this.#texts.delete(tagOf(locale));
    return this;
  }

  /** The text that a reader of this locale gets, by the server's chain. */
  resolve(locale: LocaleInput = this.#current()): string | undefined {
    const source = this.sourceLocale;
    if (source === undefined) return undefined;
    const chain = chainOf(tagOf(locale), { default: this.#default(), locales: this.#settings.locales ?? {} });
    const [best = source] = matchChain(chain, [...this.#texts.keys()]);
    return this.#texts.get(best);
  }

  copy(): PhraseDictionary {
    return new PhraseDictionary(this, this.#settings);
  }

  [Symbol.iterator](): Iterator<[locale: string, text: string]> {
    return this.#texts.entries();
  }

  toJSON(): Record<string, string> {
    return Object.fromEntries(this.#texts);
  }

  toString(): string {
    return this.phrase ?? '';
  }

  #current(): string {
    return currentLocale() ?? this.#default();
  }

  #default(): string {
    return this.#settings.default ?? defaultLocale() ?? 'en';
  }
}
