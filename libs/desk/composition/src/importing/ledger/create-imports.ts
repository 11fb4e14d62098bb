import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateImports implements MigrationInterface {
  readonly name = 'CreateImports1798234500000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      create table desk.imports (
        id integer generated always as identity primary key,
        files text not null,
        digest text,
        started_at timestamptz(3),
        undone_at timestamptz(3)
      )`);
    await runner.query(
      'create unique index imports_by_digest on desk.imports (digest) where undone_at is null',
    );
    await runner.query(`
      create table desk.imported_records (
        id bigint generated always as identity primary key,
        import_id integer not null references desk.imports,
        kind text not null check (kind in ('customers', 'products', 'orders')),
        ids text[] not null
      )`);
    await runner.query(
      'create index imported_records_by_import on desk.imported_records (import_id, kind)',
    );
    // Every import retires the sample. One row with no digest stands for all that came before this.
    await runner.query(`
      insert into desk.imports (files) select 'Earlier imports' from desk.sample where state = 'retired'`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table desk.imported_records, desk.imports');
  }
}
