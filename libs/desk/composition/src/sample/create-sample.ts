import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateSample implements MigrationInterface {
  readonly name = 'CreateSample1798160000004';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query('create schema desk');
    await runner.query(`
      create table desk.sample (
        only_row boolean primary key default true check (only_row),
        state text not null check (state in ('unused', 'active', 'retired'))
      )`);
    await runner.query(`insert into desk.sample (state) values ('unused')`);
    await runner.query(`
      create table desk.sample_archive (
        id bigint generated always as identity primary key,
        source text not null,
        content jsonb not null
      )`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table desk.sample_archive, desk.sample');
    await runner.query('drop schema desk');
  }
}
