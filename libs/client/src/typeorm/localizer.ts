import type { DataSource, EntityMetadata, EntityTarget, ObjectLiteral } from 'typeorm';
import { Problem } from '#contracts/problem';
import type { ViewItem } from '../api-types.js';
import { ViewCache } from '../cache/view-cache.js';
import type { PhrasebookClient } from '../client.js';
import { unavailable, warn } from '../errors.js';
import { tagOf } from '../locale/context.js';
import { pause } from '../retry.js';
import { bind } from './bind.js';
import type { Binding } from './binding.js';
import type { EntityDeclaration } from './declaration.js';
import { install } from './install.js';
import { Loading } from './loading.js';
import { Origins } from './origins.js';
import { Outbox } from './outbox.js';
import { type EntityPage, type EntityPageQuery, readPage } from './page.js';
import { Relay } from './relay.js';
import { Saving } from './saving.js';
import { Subscriber } from './subscriber.js';

export interface LocalizerOptions {
  /** The language of the text in the application's own columns. */
  sourceLocale: string;
  /** Entities that use `@Localized()` need no entry. */
  entities?: readonly EntityDeclaration[] | undefined;
  /** What becomes of a row that is inserted under another locale. By default its text is the source, and that translation. */
  foreignInserts?: 'copy' | 'refuse' | undefined;
  /** How often the outbox is checked for what other processes and plain SQL have left. The default is a second. */
  pollMs?: number | undefined;
  /** Told of failed lookups and deliveries. The default prints a warning. */
  onError?: ((error: unknown) => void) | undefined;
}

/** How long a page, or closing, waits for this process's own changes to be sent. */
const SETTLE_MS = 2000;

/** Makes a DataSource load and save its entities in the current locale. */
export class Localizer {
  readonly #dataSource: DataSource;
  readonly #client: PhrasebookClient;
  readonly #cache: ViewCache;
  readonly #ownsCache: boolean;
  readonly #onError: (error: unknown) => void;
  readonly #bindings: Map<EntityMetadata, Binding>;
  readonly #outbox: Outbox;
  readonly #relay: Relay;

  /** Needs the application's database, but not Phrasebook: the types are registered once that can be reached. */
  static async attach(
    dataSource: DataSource,
    client: PhrasebookClient,
    options: LocalizerOptions & { cache?: ViewCache | undefined },
  ): Promise<Localizer> {
    const { type } = dataSource.options;
    if (type !== 'postgres') throw new Error(`Localizer needs a PostgreSQL database. This one is ${type}.`);
    if (!dataSource.isInitialized) throw new Error('Initialize the DataSource before attaching a Localizer.');
    if (dataSource.subscribers.some((one) => one instanceof Subscriber))
      throw new Error('This DataSource has a Localizer already.');
    const sourceLocale = tagOf(options.sourceLocale);
    const bindings = bind(dataSource, options.entities ?? []);
    await install(dataSource, new Set(bindings.values()));
    return new Localizer(dataSource, client, bindings, { ...options, sourceLocale });
  }

  private constructor(
    dataSource: DataSource,
    client: PhrasebookClient,
    bindings: Map<EntityMetadata, Binding>,
    options: LocalizerOptions & { cache?: ViewCache | undefined },
  ) {
    const { sourceLocale, cache, pollMs = 1000, onError = warn } = options;
    const origins = new Origins(sourceLocale);
    this.#dataSource = dataSource;
    this.#client = client;
    this.#cache = cache ?? new ViewCache(client, { onError });
    this.#ownsCache = !cache;
    this.#onError = onError;
    this.#bindings = bindings;
    this.#outbox = new Outbox(dataSource);
    this.#relay = new Relay(this.#outbox, [...new Set(this.#bindings.values())], {
      client,
      sourceLocale,
      pollMs,
      onError,
    });
    const subscriber = new Subscriber({
      bindings: this.#bindings,
      origins,
      loading: new Loading(origins, this.#outbox, this.#lookUp.bind(this)),
      saving: new Saving(origins, this.#outbox),
      refusesForeignInserts: options.foreignInserts === 'refuse',
      committed: () => this.#relay.wake(),
    });
    dataSource.subscribers.push(subscriber);
    this.#relay.wake();
  }

  /** The application's own entities in the current locale's order: by `sort`, or else by the first index. */
  async page<Entity extends ObjectLiteral>(
    entity: EntityTarget<Entity>,
    query: EntityPageQuery<Entity> = {},
  ): Promise<EntityPage<Entity>> {
    const binding = this.#bindingOf(entity);
    await this.#settle();
    return readPage(this.#client, binding, this.#dataSource.getMetadata(entity), query).catch((error: unknown) => {
      throw this.#isUnregistered(binding, error)
        ? unavailable(`The type ${binding.type} is not registered yet.`, error)
        : error;
    });
  }

  /** Sends every row of these entities, or of all. That happens by itself when a type is new or has changed. */
  async backfill(...entities: EntityTarget<ObjectLiteral>[]): Promise<void> {
    const bindings = entities.length > 0 ? entities.map((entity) => this.#bindingOf(entity)) : this.#bindings.values();
    for (const binding of new Set(bindings)) {
      await this.#outbox.addAllRows(binding);
      this.#relay.forget(binding);
    }
    await this.flush();
  }

  /** Sends all that has been committed, and fails if Phrasebook cannot be reached. Nothing is lost if it does. */
  flush(): Promise<void> {
    return this.#relay.flush();
  }

  /**
   * Stops sending; call it before the DataSource is destroyed. Requests that are still running go on loading and saving
   * in their locale, and what is not sent waits for the next start.
   */
  async close(): Promise<void> {
    await this.#settle();
    await this.#relay.stop();
    if (this.#ownsCache) this.#cache.close();
  }

  async #settle(): Promise<void> {
    const settled = new AbortController();
    void this.#relay.settled().then(() => settled.abort());
    await pause(SETTLE_MS, settled.signal);
  }

  async #lookUp(binding: Binding, ids: string[], locale: string): Promise<Map<string, ViewItem>> {
    try {
      return (await this.#cache.lookup(binding.type, ids, locale)).items;
    } catch (error) {
      if (!this.#isUnregistered(binding, error)) this.#onError(error);
      return new Map();
    }
  }

  /** So it is just after the first start, and after Phrasebook was wiped. The relay's next round puts it right. */
  #isUnregistered(binding: Binding, error: unknown): boolean {
    const isUnknown = error instanceof Problem && error.code === 'type_not_found';
    if (isUnknown) this.#relay.forget(binding);
    return isUnknown;
  }

  #bindingOf(entity: EntityTarget<ObjectLiteral>): Binding {
    const metadata = this.#dataSource.getMetadata(entity);
    const binding = this.#bindings.get(metadata);
    if (!binding) throw new Error(`${metadata.name} has no localized fields.`);
    return binding;
  }
}
