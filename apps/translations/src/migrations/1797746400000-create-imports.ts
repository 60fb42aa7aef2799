import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateImports1797746400000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      create table imports (
        id uuid primary key,
        -- The shape of this job's JSON, in this table and the three below.
        schema_version smallint not null,
        uploader text not null,
        request json not null,
        phase text not null,
        bytes bigint not null default 0,
        checkpoint json not null,
        worker uuid,
        attempts smallint not null default 0,
        -- When an upload counts as abandoned, a worker's lease ends, or a report expires: it depends on the phase.
        due_at timestamptz not null,
        -- Whether the file and its units are gone.
        swept boolean not null default false
      );
      create index on imports (phase, due_at);
      create index on imports (phase) where not swept;

      -- These have no foreign keys: a large job is deleted a part at a time, not in one cascade.
      create table import_blocks (
        job uuid not null,
        number integer not null,
        bytes bytea not null,
        primary key (job, number)
      );
      alter table import_blocks alter bytes set storage external;

      create table import_units (
        job uuid not null,
        stream text collate "C" not null,
        number integer not null,
        unit text not null,
        primary key (job, stream, number)
      );

      create table import_notes (
        job uuid not null,
        rank smallint not null,
        number integer not null,
        note text not null,
        primary key (job, rank, number)
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table imports, import_blocks, import_units, import_notes');
  }
}
