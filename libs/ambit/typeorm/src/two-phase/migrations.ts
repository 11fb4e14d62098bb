import type { MigrationInterface, QueryRunner } from 'typeorm';

class AmbitDecisions1798156800000 implements MigrationInterface {
  readonly name = 'AmbitDecisions1798156800000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query('create schema if not exists ambit');
    await runner.query(`
      create table ambit.decisions (
        id uuid constraint ambit_decided_once primary key,
        committed boolean not null,
        databases text[] not null default '{}',
        decided_at timestamptz not null default clock_timestamp()
      )`);
    await runner.query('create index on ambit.decisions (decided_at) where committed');
    await runner.query('create table ambit.coordinator (id uuid primary key)');
    await runner.query('insert into ambit.coordinator values (gen_random_uuid())');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table ambit.decisions, ambit.coordinator');
  }
}

/** Makes the tables of `twoPhaseCommit()`. Add them to the `migrations` of the home database. */
export const twoPhaseMigrations: readonly (new () => MigrationInterface)[] = [
  AmbitDecisions1798156800000,
];
