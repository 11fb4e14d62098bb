import type { MigrationInterface, QueryRunner } from 'typeorm';
import { createFoldSql } from '@desk/contracts';

export class FoldEmails implements MigrationInterface {
  readonly name = 'FoldEmails1798235400000';

  async up(runner: QueryRunner): Promise<void> {
    await runner.query(createFoldSql('identity'));
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('drop function identity.fold');
  }
}
