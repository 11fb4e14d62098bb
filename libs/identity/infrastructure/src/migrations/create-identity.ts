import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateIdentity implements MigrationInterface {
  readonly name = 'CreateIdentity1798160000005';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query('create schema identity');
    await runner.query(`
      create table identity.users (
        id text primary key,
        email text not null constraint users_email unique,
        name text not null,
        role text not null,
        password_hash text,
        disabled boolean not null,
        generation integer not null,
        link_id text,
        version integer not null
      )`);
    await runner.query(`
      create table identity.passes (
        id text primary key,
        purpose text not null,
        user_id text constraint passes_user references identity.users,
        generation integer,
        issuer_id text,
        expires_at timestamptz(3) not null,
        version integer not null
      )`);
    await runner.query('create index passes_by_expiry on identity.passes (expires_at)');
    // rate-limiter-flexible inserts into these columns by position.
    await runner.query(`
      create table identity.sign_in_attempts (
        key text primary key,
        points integer not null,
        expire bigint
      )`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table identity.sign_in_attempts, identity.passes, identity.users');
    await runner.query('drop schema identity');
  }
}
