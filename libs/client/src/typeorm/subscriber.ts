import type {
  EntityMetadata,
  EntitySubscriberInterface,
  InsertEvent,
  LoadEvent,
  ObjectLiteral,
  QueryRunner,
  UpdateEvent,
} from 'typeorm';
import { Problem } from '#contracts/problem';
import type { Binding, Field } from './binding.js';
import { guardSource } from './guard.js';
import type { Loading } from './loading.js';
import type { Origins } from './origins.js';
import type { Saving } from './saving.js';

export interface Parts {
  bindings: Map<EntityMetadata, Binding>;
  origins: Origins;
  loading: Loading;
  saving: Saving;
  refusesForeignInserts: boolean;
  /** Called when a change to a localized table has been committed. */
  committed(): void;
}

type RowEvent = { metadata: EntityMetadata; queryRunner: QueryRunner };

/** Routes TypeORM's events. */
export class Subscriber implements EntitySubscriberInterface<ObjectLiteral> {
  private readonly writing = new WeakSet<QueryRunner>();
  /** Noted before the insert, which fills in the columns' defaults. */
  private readonly given = new WeakMap<object, { field: Field; text: string }[]>();

  constructor(private readonly parts: Parts) {}

  afterLoad(entity: ObjectLiteral, event?: LoadEvent<ObjectLiteral>): Promise<void> | undefined {
    const binding = event && this.parts.bindings.get(event.metadata);
    return binding && this.parts.loading.afterLoad(binding, entity, event.queryRunner);
  }

  beforeInsert({ metadata, entity }: InsertEvent<ObjectLiteral>): void {
    const { bindings, saving, origins, refusesForeignInserts } = this.parts;
    const binding = bindings.get(metadata);
    if (!binding || !entity) return;
    saving.beforeInsert(binding, entity);
    const given = saving.newTexts(binding, entity);
    this.given.set(entity, given);
    if (refusesForeignInserts && origins.foreignLocale && given.length > 0) {
      const detail = `A new ${metadata.name} needs its text in ${origins.sourceLocale}, and the locale is ${origins.foreignLocale}.`;
      throw new Problem('source_locale', detail);
    }
  }

  async afterInsert(event: InsertEvent<ObjectLiteral>): Promise<void> {
    const { metadata, entity, entityId, queryRunner } = event;
    const binding = this.parts.bindings.get(metadata);
    if (!binding || !entity) return;
    // Only `save` gives an id. After a plain `insert` the row may be an old one, which ON CONFLICT left as it was.
    const given = entityId === undefined ? [] : (this.given.get(entity) ?? []);
    await this.parts.saving.afterInsert(binding, entity, given, queryRunner);
    this.wrote(event);
  }

  async beforeUpdate(event: UpdateEvent<ObjectLiteral>): Promise<void> {
    const { metadata, entity, databaseEntity, queryRunner } = event;
    const binding = this.parts.bindings.get(metadata);
    if (!binding || !entity || !databaseEntity) return;
    await this.parts.saving.beforeUpdate(binding, entity, databaseEntity, queryRunner);
    this.wrote(event);
  }

  afterUpdate = (event: RowEvent): void => this.wrote(event);
  afterRemove = (event: RowEvent): void => this.wrote(event);
  afterSoftRemove = (event: RowEvent): void => this.wrote(event);
  afterRecover = (event: RowEvent): void => this.wrote(event);

  beforeQuery({ query }: { query: string }): void {
    const { bindings, origins } = this.parts;
    const locale = origins.foreignLocale;
    if (locale) guardSource(query, bindings.values(), locale, origins.sourceLocale);
  }

  afterTransactionCommit({ queryRunner }: { queryRunner: QueryRunner }): void {
    // Releasing a savepoint raises this event too.
    if (!queryRunner.isTransactionActive && this.writing.delete(queryRunner)) this.parts.committed();
  }

  private wrote({ metadata, queryRunner }: RowEvent): void {
    if (!this.parts.bindings.has(metadata)) return;
    if (queryRunner.isTransactionActive) this.writing.add(queryRunner);
    else this.parts.committed();
  }
}
