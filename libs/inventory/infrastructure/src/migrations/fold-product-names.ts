import type { MigrationInterface, QueryRunner } from 'typeorm';
import { createFoldSql } from '@desk/contracts';

export class FoldProductNames implements MigrationInterface {
  readonly name = 'FoldProductNames1798233600001';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(createFoldSql('inventory'));
    await runner.query('drop index inventory.products_by_name');
    await runner.query(
      'create index products_by_name on inventory.products (inventory.fold(name) collate "C", id)',
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop index inventory.products_by_name');
    await runner.query('create index products_by_name on inventory.products (name, id)');
    await runner.query('drop function inventory.fold');
  }
}
