import type { DataSource, EntityManager } from 'typeorm';
import type { Binding, Key } from './binding.js';
import { namesIn } from './install.js';
import { keySql } from './rows.js';

export interface QueuedTranslation {
  type: string;
  key: Key;
  locale: string;
  fields: Record<string, { value: string | null; sourceDigest: string }>;
}

/** A `write` holds no text: the relay sends the row as it is by then, so order and repeats do no harm. */
export type Entry = { id: string; key: Key } & (
  { action: 'write' | 'delete' } | ({ action: 'translate' } & QueuedTranslation)
);

/** What has been committed in the application's database and not yet been accepted by Phrasebook. */
export class Outbox {
  private readonly table: string;

  constructor(private readonly dataSource: DataSource) {
    this.table = namesIn(dataSource).outbox;
  }

  async addTranslations(manager: EntityManager, translations: QueuedTranslation[]): Promise<void> {
    await manager.query(
      `insert into ${this.table} (type, key, action, locale, fields)
       select type, key, 'translate', locale, fields
       from jsonb_to_recordset($1) as given (type text, key text[], locale text, fields jsonb)`,
      [JSON.stringify(translations)],
    );
  }

  async addAllRows(binding: Binding): Promise<void> {
    await this.dataSource.query(
      `insert into ${this.table} (type, key, action)
       select $1, key, 'write' from (
         select ${keySql(binding)} as key from ${binding.table} t
         except select key from ${this.table} where type = $1 and action = 'write' and error is null
       ) missing`,
      [binding.type],
    );
  }

  /** Oldest first, as the manager's own transaction sees them. */
  translationsOf(manager: EntityManager, rows: { type: string; key: Key }[]): Promise<QueuedTranslation[]> {
    return manager.query(
      `select type, key, locale, fields from ${this.table}
       where action = 'translate' and error is null
         and (type, key) in (select type, key from jsonb_to_recordset($1) as given (type text, key text[]))
       order by id`,
      [JSON.stringify(rows)],
    );
  }

  async typesWaiting(types: string[]): Promise<string[]> {
    const rows = await this.dataSource.query<{ name: string }[]>(
      `select name from unnest($1::text[]) name where exists (select from ${this.table} where type = name and error is null)`,
      [types],
    );
    return rows.map(({ name }) => name);
  }

  /**
   * Hands a type's oldest entries to `send`, which returns the reasons for those that were refused. Those stay, marked;
   * the others go. One process at a time does this for a type. Returns how many entries there were.
   */
  take(
    type: string,
    limit: number,
    send: (entries: Entry[], manager: EntityManager) => Promise<Map<Entry, string>>,
  ): Promise<number> {
    return this.dataSource.transaction('READ COMMITTED', async (manager) => {
      await manager.query('select pg_advisory_xact_lock(hashtext($1), hashtext($2))', [this.table, type]);
      const entries = await manager.query<Entry[]>(
        `select id, type, key, action, locale, fields from ${this.table} where type = $1 and error is null order by id limit $2`,
        [type, limit],
      );
      if (entries.length === 0) return 0;
      const refused = await send(entries, manager);
      for (const [{ id }, reason] of refused)
        await manager.query(`update ${this.table} set error = $2 where id = $1`, [id, reason]);
      await manager.query(`delete from ${this.table} where id = any($1) and error is null`, [
        entries.map(({ id }) => id),
      ]);
      return entries.length;
    });
  }
}
