import { invalid, Problem, quote } from '#contracts/problem';
import { own } from '#contracts/records';
import type { PhrasebookClient } from '../client.js';
import { currentLocale, type LocaleInput, tagOf } from '../locale/context.js';
import { PhraseDictionary } from '../locale/phrase-dictionary.js';
import type { CallOptions } from '../options.js';
import { readSnapshot, type Snapshot } from './snapshot.js';

export interface LoadOptions extends CallOptions {
  /** Load every language. By default the entity has only the current one, and its source text. */
  allLocales?: boolean | undefined;
  /** With `false`, assigning under a locale that has no translation yet throws, instead of creating one. */
  createTranslations?: boolean | undefined;
}

/** A field that has the name of one of these is reached through `get` and `set`. */
export interface EntityMembers<Field extends string> {
  readonly id: string;
  readonly attributes: Readonly<Record<string, string | number | boolean>>;
  get(field: Field, locale?: LocaleInput): string | null;
  /** Unlike an assignment, this also stores a text that equals the fallback. */
  set(field: Field, text: string | null, locale?: LocaleInput): void;
  /** A copy of a field in all the languages that were loaded. */
  dictionary(field: Field): PhraseDictionary;
  /** Sends what has changed. After a failure, such as a `ConflictError`, what was not stored is still there to save. */
  save(options?: CallOptions): Promise<void>;
}

/** An entity whose fields are plain properties, read and assigned in the locale that is current at that moment. */
export type LocalizedEntity<Field extends string> = EntityMembers<Field> & {
  [Name in Exclude<Field, keyof EntityMembers<Field>>]: string | null;
};

export async function loadEntity<Field extends string>(
  client: PhrasebookClient,
  type: string,
  id: string,
  { allLocales, createTranslations = true, ...options }: LoadOptions = {},
): Promise<LocalizedEntity<Field>> {
  const only = allLocales ? undefined : (currentLocale() ?? '');
  const snapshot = await readSnapshot(client, type, id, only, options);
  const loaded = only === '' ? snapshot.settings.default : only;
  return new Entity(client, snapshot, loaded, createTranslations) as unknown as LocalizedEntity<Field>;
}

class Entity implements EntityMembers<string> {
  readonly id: string;
  readonly attributes: EntityMembers<string>['attributes'];
  readonly #client: PhrasebookClient;
  readonly #snapshot: Snapshot;
  /** The one locale that was loaded, unless all were. */
  readonly #only: string | undefined;
  readonly #createsTranslations: boolean;
  #saving: Promise<unknown> = Promise.resolve();

  constructor(client: PhrasebookClient, snapshot: Snapshot, only: string | undefined, createsTranslations: boolean) {
    this.id = snapshot.entity.id;
    this.attributes = Object.freeze(snapshot.entity.attributes);
    this.#client = client;
    this.#snapshot = snapshot;
    this.#only = only;
    this.#createsTranslations = createsTranslations;
    for (const field of Object.keys(snapshot.type.fields)) {
      if (field in this && !(field in Object.prototype)) continue;
      Object.defineProperty(this, field, {
        enumerable: true,
        get: () => this.get(field),
        // A form that is saved untouched assigns what it was shown, and fallback text must not become a translation.
        set: (text: string | null) => void (text !== this.get(field) && this.set(field, text)),
      });
    }
  }

  get(field: string, locale?: LocaleInput): string | null {
    return this.#snapshot.shown(this.#declared(field), this.#loaded(locale));
  }

  set(field: string, text: string | null, locale?: LocaleInput): void {
    const { entity, translations } = this.#snapshot;
    const target = this.#snapshot.targetOf(this.#loaded(locale));
    if (!this.#createsTranslations && target !== entity.sourceLocale && !translations.has(target)) {
      throw new Problem(
        'translation_not_found',
        `The ${entity.type} ${quote(this.id)} has no translation into ${target}.`,
      );
    }
    this.#snapshot.edit(this.#declared(field), target, text || null);
  }

  dictionary(field: string): PhraseDictionary {
    const snapshot = this.#snapshot;
    const texts = snapshot.locales.map((tag) => [tag, snapshot.text(this.#declared(field), tag) ?? ''] as const);
    return new PhraseDictionary(texts, snapshot.settings);
  }

  save(options?: CallOptions): Promise<void> {
    const saved = this.#saving.then(() => this.#save(options));
    this.#saving = saved.catch(() => {});
    return saved;
  }

  /** The source text goes first, so that the translations are recorded as made from it. */
  async #save(options?: CallOptions): Promise<void> {
    const snapshot = this.#snapshot;
    for (const locale of snapshot.locales) {
      const { type, id, sourceLocale, version, digests } = snapshot.entity;
      const changes = snapshot.changes(locale);
      if (changes.length === 0) continue;
      if (locale === sourceLocale) {
        const fields = Object.fromEntries(changes);
        snapshot.entity = await this.#client.patchEntity(type, id, { fields }, { ...options, version });
      } else {
        const fields = Object.fromEntries(
          changes.map(([field, value]) => [field, { value, sourceDigest: own(digests, field) }]),
        );
        const expected = { ...options, version: snapshot.translations.get(locale)?.version ?? 0 };
        snapshot.translations.set(locale, await this.#client.patchTranslation(type, id, locale, { fields }, expected));
      }
      // What was assigned while the request was under way stays, for the next save.
      snapshot.edits.set(locale, new Map(snapshot.changes(locale)));
    }
  }

  #declared(field: string): string {
    const { type, fields } = this.#snapshot.type;
    if (Object.hasOwn(fields, field)) return field;
    throw invalid([{ path: `fields.${field}`, message: `is not a field of the type ${type}` }]);
  }

  #loaded(given: LocaleInput | undefined): string {
    const { settings, entity } = this.#snapshot;
    const locale = given === undefined ? (currentLocale() ?? this.#only ?? settings.default) : tagOf(given);
    if (!this.#only || locale === this.#only || this.#snapshot.targetOf(locale) === entity.sourceLocale) return locale;
    throw new RangeError(
      `This ${entity.type} was loaded in ${this.#only}. To use it in ${locale}, load it with allLocales.`,
    );
  }
}
