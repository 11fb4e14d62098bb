import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateSales implements MigrationInterface {
  // TypeORM stores this name and sorts by its timestamp. A bundler may rename the class.
  readonly name = 'CreateSales1798160000001';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query('create schema sales');
    await runner.query(`
      create table sales.customers (
        id text primary key,
        name text not null,
        contact_name text,
        phone text,
        street text,
        city text,
        region text,
        postal_code text,
        country text,
        version integer not null
      )`);
    await runner.query('create index customers_by_name on sales.customers (name, id)');
    await runner.query(`
      create table sales.orders (
        id text primary key,
        customer_id text constraint orders_customer references sales.customers,
        origin text not null,
        status text not null,
        placed_at timestamptz(3) not null,
        status_changed_at timestamptz(3),
        expires_at timestamptz(3),
        cancellation_reason text,
        freight numeric not null,
        tax_rate numeric not null,
        ship_to_name text,
        street text,
        city text,
        region text,
        postal_code text,
        country text,
        version integer not null
      )`);
    await runner.query('create index orders_by_date on sales.orders (placed_at, id)');
    await runner.query(
      'create index orders_by_customer on sales.orders (customer_id, placed_at, id)',
    );
    await runner.query(`
      create table sales.order_lines (
        order_id text constraint order_lines_order references sales.orders on delete cascade,
        position integer,
        product_id text not null,
        description text,
        unit_price numeric not null,
        quantity integer not null,
        discount numeric not null constraint order_lines_discount check (discount between 0 and 1),
        primary key (order_id, position)
      )`);
    await runner.query(`
      create table sales.daily_sales (
        day date primary key,
        orders integer not null,
        revenue numeric not null
      )`);
    await runner.query(`
      create table sales.counted_orders (
        order_id text primary key,
        version integer not null
      )`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop table sales.counted_orders, sales.daily_sales');
    await runner.query('drop table sales.order_lines, sales.orders, sales.customers');
    await runner.query('drop schema sales');
  }
}
