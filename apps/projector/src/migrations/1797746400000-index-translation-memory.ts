import type { MigrationInterface, QueryRunner } from 'typeorm';

export class IndexTranslationMemory1797746400000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- A key such as "de s0123456789abcdef" for each live text: its locale, and the digest of what it was made from.
      create function memory_keys(locale text, state text) returns text[] language sql immutable strict parallel safe
      return array(
        select locale || ' ' || (value ->> 'sourceDigest') from jsonb_each(state::jsonb -> 'fields'));

      -- Every search reads the whole list of pending entries, so it is kept short.
      create index translations_memory on translations using gin ((memory_keys(locale, state) collate "C"))
      with (gin_pending_list_limit = 256);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop function memory_keys cascade');
  }
}
