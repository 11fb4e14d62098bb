import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateInventory implements MigrationInterface {
  readonly name = 'CreateInventory1798160000002';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query('create schema inventory');
    await runner.query(`
      create table inventory.products (
        id text primary key,
        name text not null,
        unit_price numeric not null,
        stock bigint not null constraint products_stock check (stock >= 0),
        opening_stock integer not null,
        reorder_level integer not null,
        discontinued boolean not null,
        version integer not null
      )`);
    await runner.query('create index products_by_name on inventory.products (name, id)');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table inventory.products');
    await runner.query('drop schema inventory');
  }
}
