import { CommandHandler } from '@nestjs/cqrs';
import { DataSource } from 'typeorm';
import { Account } from './entities.js';

export class Deposit {
  constructor(
    readonly accountId: string,
    readonly amount: number,
  ) {}
}

/** A handler that has not moved yet. */
@CommandHandler(Deposit)
export class DepositHandler {
  constructor(private readonly dataSource: DataSource) {}

  async execute({ accountId, amount }: Deposit): Promise<void> {
    const runner = this.dataSource.createQueryRunner();
    await runner.startTransaction();
    await runner.manager.increment(Account, { id: accountId }, 'balance', amount);
    await runner.commitTransaction();
    await runner.release();
  }
}
