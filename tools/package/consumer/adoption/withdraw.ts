import { CommandHandler, EventBus } from '@nestjs/cqrs';
import { Repository } from 'ambit-uow/domain';
import { Pipeline } from 'ambit-uow/nestjs';
import type { Account } from './entities.js';
import { NotesService } from './notes.service.js';
import { Withdrawn } from './withdrawn.js';

export abstract class Accounts extends Repository<Account, string> {}

export class Withdraw {
  constructor(
    readonly accountId: string,
    readonly amount: number,
  ) {}
}

/** A handler that has moved to Ambit, and calls a service that has not. */
@CommandHandler(Withdraw)
@Pipeline({ propagation: 'required', retry: 10 })
export class WithdrawHandler {
  constructor(
    private readonly accounts: Accounts,
    private readonly notes: NotesService,
    private readonly events: EventBus,
  ) {}

  async execute({ accountId, amount }: Withdraw): Promise<void> {
    const account = await this.accounts.get(accountId);
    await this.notes.write(`withdrew ${amount}`);
    this.events.publish(new Withdrawn(amount));
    account.balance -= amount;
    if (account.balance < 0) throw new Error('Overdrawn.');
  }
}
