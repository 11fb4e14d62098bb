import type { MigrationInterface, QueryRunner } from 'typeorm';
import { createFoldSql } from '@desk/contracts';

export class FoldCustomerNames implements MigrationInterface {
  readonly name = 'FoldCustomerNames1798233600002';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(createFoldSql('sales'));
    await runner.query('drop index sales.customers_by_name');
    await runner.query(
      'create index customers_by_name on sales.customers (sales.fold(name) collate "C", id)',
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop index sales.customers_by_name');
    await runner.query('create index customers_by_name on sales.customers (name, id)');
    await runner.query('drop function sales.fold');
  }
}
