import { LIMITS } from '#contracts/limits';
import type * as api from './api-types.js';
import { Connection, type HttpCall } from './connection.js';
import { path } from './http/url.js';
import { currentLocale, type LocaleInput } from './locale/context.js';
import type {
  BatchOptions,
  CallOptions,
  ClientOptions,
  ListQuery,
  ReadOptions,
  ViewChange,
  ViewReader,
  WriteOptions,
} from './options.js';
import { paginate } from './pages.js';
import { pause } from './retry.js';

type Paging = { limit?: number | undefined; cursor?: string | undefined };
type AsOf = { asOf?: Date | string | undefined };
type FieldChoice = { fields?: string[] | undefined };
type Entity = Promise<api.EntityResource>;
type Translation = Promise<api.TranslationResource>;
type Batch = Promise<api.BatchAnswer>;

const IMPORT_POLL_MS = 250;

/** The HTTP API. Each method has the name of its operation in the OpenAPI document, and fails with a `Problem`. */
export class PhrasebookClient {
  readonly #connection: Connection;
  readonly #reader: ViewReader | undefined;

  constructor(options: ClientOptions) {
    this.#connection = new Connection(options);
    this.#reader = options.reader;
  }

  /** Stands for this client's recent writes, which its reads wait for. Assign to replace it, or to forget it. */
  get token(): string | undefined {
    return this.#connection.writes.token;
  }

  set token(token: string | undefined) {
    this.#connection.writes.clear();
    if (token) this.#connection.writes.add(token);
  }

  async getCaller(options?: CallOptions): Promise<api.Caller> {
    return this.#connection.read('/v1/caller', {}, options);
  }

  // Types and locales

  async listTypes(options?: CallOptions): Promise<{ items: api.TypeResource[] }> {
    return this.#connection.read('/v1/types', {}, options);
  }

  async getType(type: string, options?: CallOptions): Promise<api.TypeResource> {
    return this.#connection.read(path`/v1/types/${type}`, {}, options);
  }

  async putType(type: string, definition: api.TypeDefinition, options?: WriteOptions): Promise<api.TypeResource> {
    return this.#write('PUT', path`/v1/types/${type}`, definition, options);
  }

  async getLocales(options?: CallOptions): Promise<api.LocalesResource> {
    return this.#connection.read('/v1/locales', {}, options);
  }

  async putLocales(settings: api.LocaleSettings, options?: WriteOptions): Promise<api.LocalesResource> {
    return this.#write('PUT', '/v1/locales', settings, options);
  }

  // Entities

  async getEntity(type: string, id: string, query?: AsOf, options?: CallOptions): Entity {
    return this.#connection.read(entity(type, id), query, options);
  }

  async putEntity(type: string, id: string, input: api.EntityInput, options?: WriteOptions): Entity {
    return this.#write('PUT', entity(type, id), input, options);
  }

  async patchEntity(type: string, id: string, input: api.EntityInput, options?: WriteOptions): Entity {
    return this.#write('PATCH', entity(type, id), input, options);
  }

  /** `force` deletes it even if other entities refer to it. */
  async deleteEntity(type: string, id: string, options?: WriteOptions & { force?: boolean | undefined }): Entity {
    const query = { force: options?.force };
    return this.#connection.write({ method: 'DELETE', path: entity(type, id), query }, options);
  }

  async restoreEntity(type: string, id: string, options?: WriteOptions): Entity {
    return this.#write('POST', `${entity(type, id)}/restore`, undefined, options);
  }

  async revertEntity(type: string, id: string, toVersion: number, options?: WriteOptions): Entity {
    return this.#write('POST', `${entity(type, id)}/revert`, { toVersion }, options);
  }

  async putEntities(type: string, items: api.EntityItem[], options?: BatchOptions): Batch {
    return this.#write('POST', path`/v1/entities/${type}`, { items }, options);
  }

  async listReferrers(type: string, id: string, query?: Paging, options?: CallOptions): Promise<api.ReferrerPage> {
    return this.#connection.read(`${entity(type, id)}/referrers`, query, options);
  }

  async getEntityHistory(type: string, id: string, query?: Paging, options?: CallOptions): Promise<api.EntityHistory> {
    return this.#connection.read(`${entity(type, id)}/history`, query, options);
  }

  // Translations

  async listTranslations(
    type: string,
    id: string,
    options?: CallOptions,
  ): Promise<{ items: api.TranslationResource[] }> {
    return this.#connection.read(path`/v1/translations/${type}/${id}`, {}, options);
  }

  async getTranslation(
    type: string,
    id: string,
    locale: LocaleInput,
    query?: AsOf,
    options?: CallOptions,
  ): Translation {
    return this.#connection.read(translation(type, id, locale), query, options);
  }

  async patchTranslation(
    type: string,
    id: string,
    locale: LocaleInput,
    input: api.TranslationInput,
    options?: WriteOptions,
  ): Translation {
    return this.#write('PATCH', translation(type, id, locale), input, options);
  }

  async deleteTranslation(type: string, id: string, locale: LocaleInput, options?: WriteOptions): Translation {
    return this.#write('DELETE', translation(type, id, locale), undefined, options);
  }

  async approveTranslation(
    type: string,
    id: string,
    locale: LocaleInput,
    choice: FieldChoice = {},
    options?: WriteOptions,
  ): Translation {
    return this.#write('POST', `${translation(type, id, locale)}/approve`, choice, options);
  }

  async confirmTranslation(
    type: string,
    id: string,
    locale: LocaleInput,
    choice: FieldChoice = {},
    options?: WriteOptions,
  ): Translation {
    return this.#write('POST', `${translation(type, id, locale)}/confirm`, choice, options);
  }

  async revertTranslation(
    type: string,
    id: string,
    locale: LocaleInput,
    toVersion: number,
    options?: WriteOptions,
  ): Translation {
    return this.#write('POST', `${translation(type, id, locale)}/revert`, { toVersion }, options);
  }

  async getTranslationHistory(
    type: string,
    id: string,
    locale: LocaleInput,
    query?: Paging,
    options?: CallOptions,
  ): Promise<api.TranslationHistory> {
    return this.#connection.read(`${translation(type, id, locale)}/history`, query, options);
  }

  async patchTranslations(type: string, items: api.TranslationItem[], options?: BatchOptions): Batch {
    return this.#write('POST', path`/v1/translations/${type}`, { items }, options);
  }

  async approveTranslations(type: string, items: api.ReviewItem[], options?: BatchOptions): Batch {
    return this.#write('POST', path`/v1/translations/${type}/approve`, { items }, options);
  }

  async confirmTranslations(type: string, items: api.ReviewItem[], options?: BatchOptions): Batch {
    return this.#write('POST', path`/v1/translations/${type}/confirm`, { items }, options);
  }

  // Views. Without a `locale` they are read in the current one.

  async listView(type: string, given: ListQuery = {}, options: ReadOptions = {}): Promise<api.ViewPage> {
    const [reader, query] = [this.#reader, localized(given)];
    if (reader) return this.#connection.call(options, (attempt) => reader.list(type, query, attempt));
    return this.#connection.read(path`/v1/views/${type}`, query, options);
  }

  /** Every item of a view, page by page. */
  walkView(type: string, given: ListQuery = {}, options?: ReadOptions): AsyncGenerator<api.ViewItem, void, undefined> {
    const query = { ...localized(given), limit: given.limit ?? LIMITS.pageItems };
    return paginate((cursor = query.cursor) => this.listView(type, { ...query, cursor }, options));
  }

  async getViewItem(
    type: string,
    id: string,
    given: api.ItemQuery = {},
    options: ReadOptions = {},
  ): Promise<api.ViewItem> {
    const [reader, query] = [this.#reader, localized(given)];
    if (reader) return this.#connection.call(options, (attempt) => reader.get(type, id, query, attempt));
    return this.#connection.read(path`/v1/views/${type}/${id}`, query, options);
  }

  async lookupView(
    type: string,
    ids: string[],
    given: api.ItemQuery = {},
    options: ReadOptions = {},
  ): Promise<api.LookupAnswer> {
    const [reader, query] = [this.#reader, localized(given)];
    if (reader) return this.#connection.call(options, (attempt) => reader.lookup(type, ids, query, attempt));
    const call: HttpCall = { method: 'POST', path: path`/v1/views/${type}/lookup`, json: { ...query, ids } };
    return this.#connection.call(options, (attempt) => this.#connection.json(call, attempt));
  }

  // Translators' work

  async getWorklist(type: string, query: api.WorklistQuery, options?: ReadOptions): Promise<api.Worklist> {
    return this.#connection.read(path`/v1/worklist/${type}`, query, options);
  }

  async getCoverage(query?: api.CoverageQuery, options?: ReadOptions): Promise<api.Coverage> {
    return this.#connection.read('/v1/coverage', query, options);
  }

  async getSuggestions(query: api.SuggestionQuery, options?: ReadOptions): Promise<api.Suggestions> {
    return this.#connection.read('/v1/suggestions', query, options);
  }

  /** The body is left for the caller to stream. The deadline ends with the headers; `signal` covers the body too. */
  async exportFile(type: string, query: api.ExportQuery, options: ReadOptions = {}): Promise<Response> {
    const call: HttpCall = { method: 'GET', path: path`/v1/exports/${type}`, query };
    return this.#connection.call(options, (attempt) => this.#connection.send(call, attempt));
  }

  /** Takes a `File`, or what `fs.openAsBlob` gives. An upload has no deadline unless the call sets one. */
  async startImport(file: Blob, query?: api.ImportQuery, options?: BatchOptions): Promise<api.ImportJob> {
    const timeoutMs = options?.timeoutMs ?? Infinity;
    return this.#connection.write({ method: 'POST', path: '/v1/imports', query, file }, { ...options, timeoutMs });
  }

  /** Once this has shown the job as done, the client's reads see what it imported. */
  async getImport(job: string, query?: api.ImportReportQuery, options?: CallOptions): Promise<api.ImportJob> {
    return this.#connection.read(path`/v1/imports/${job}`, query, options);
  }

  /** Asks until the job is done or has failed, and returns it in either case. */
  async waitForImport(
    id: string,
    options?: CallOptions & { onProgress?: ((job: api.ImportJob) => void) | undefined },
  ): Promise<api.ImportJob> {
    for (;;) {
      const job = await this.getImport(id, {}, options);
      options?.onProgress?.(job);
      if (job.state !== 'running') return job;
      await pause(IMPORT_POLL_MS, options?.signal);
    }
  }

  /**
   * Reports this client's own writes and, with a `reader`, everyone's, until the returned function is called. The first
   * report has no `type`, and marks the moment from which changes are reported.
   */
  onChange(listener: (change: ViewChange) => void): () => void {
    return this.#connection.changes.subscribe(listener);
  }

  /** Closes the `reader`. A client without one holds nothing open. */
  close(): void {
    this.#connection.changes.stop();
    this.#reader?.close();
  }

  #write<T>(method: HttpCall['method'], path: string, json: unknown, options?: WriteOptions): Promise<T> {
    return this.#connection.write({ method, path, json }, options);
  }
}

function entity(type: string, id: string): string {
  return path`/v1/entities/${type}/${id}`;
}

function translation(type: string, id: string, locale: LocaleInput): string {
  return path`/v1/translations/${type}/${id}/${locale}`;
}

function localized<Query extends api.ItemQuery>(query: Query): Query {
  return { ...query, locale: query.locale ?? currentLocale() };
}
