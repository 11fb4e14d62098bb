import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateShipping implements MigrationInterface {
  readonly name = 'CreateShipping1798160000003';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query('create schema shipping');
    await runner.query(`
      create table shipping.shipments (
        order_id text primary key,
        status text not null,
        carrier text,
        tracking_number text,
        shipped_at timestamptz(3),
        label_id uuid,
        version integer not null
      )`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table shipping.shipments');
    await runner.query('drop schema shipping');
  }
}
