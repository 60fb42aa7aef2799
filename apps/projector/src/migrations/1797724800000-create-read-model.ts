import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateReadModel1797724800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      create extension if not exists pg_trgm;

      -- The inputs: the latest state of each stream.
      create table definitions (stream text collate "C" primary key, version integer not null, state json not null);

      create table entities (
        type text collate "C" not null,
        id text collate "C" not null,
        version integer not null,
        source_locale text collate "C" not null,
        state text not null,
        primary key (type, id)
      );
      create index on entities (source_locale, type);

      create table translations (
        type text collate "C" not null,
        id text collate "C" not null,
        -- The locale's first subtag. A view reads only the languages of its chain.
        language text collate "C" not null,
        locale text collate "C" not null,
        version integer not null,
        deleted boolean not null,
        memory_keys text collate "C" not null,
        state text not null,
        primary key (type, id, language, locale)
      );
      create index on translations (locale, type) where not deleted;
      -- Every search reads the whole list of pending entries, so it is kept short.
      create index translations_memory on translations using gin (string_to_array(memory_keys, ','))
      with (gin_pending_list_limit = 256);

      create table views (
        id integer generated always as identity primary key,
        type text collate "C" not null,
        locale text collate "C" not null,
        status text not null check (status in ('building', 'live', 'leaving', 'retired')),
        definition json not null,
        -- To be rebuilt although its definition is right.
        obsolete boolean not null default false,
        -- Set while the view awaits a replacement: a reader whose token goes beyond these positions must wait for it.
        valid_through jsonb
      );
      create unique index on views (type, locale, (status = 'building')) where status <> 'retired';

      -- Entities that changed while a view was being built.
      create table backlog (view_id integer not null references views on delete cascade, id text collate "C" not null);
      create index on backlog (view_id);

      create table coverage (
        view_id integer not null references views on delete cascade,
        state text not null,
        fields bigint not null,
        words bigint not null,
        primary key (view_id, state)
      );

      -- One row. Every commit that readers can see advances it last, so ticks commit in order and without gaps.
      create table clock (
        tick bigint not null,
        progress jsonb not null,
        -- Changes whenever definitions or views do.
        catalog uuid not null
      );
      insert into clock values (0, '{}', gen_random_uuid());

      -- What each recent tick changed. Null ids mean that any row of these views may have.
      create table feed (
        tick bigint not null,
        type text collate "C" not null,
        locales text[] not null,
        ids text[],
        recorded_at timestamptz not null default now(),
        primary key (tick, type)
      );
    `);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Drop the schema instead, and run `phrasebook rebuild`.'));
  }
}
