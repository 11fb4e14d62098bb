import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Customers } from '@desk/sales/domain';
import { CorrectCustomer } from './correct-customer.command.js';

@CommandHandler(CorrectCustomer)
@Pipeline<CorrectCustomer>({ authorize: ['clerk'], idempotencyKey: ({ options }) => options.key })
export class CorrectCustomerHandler implements ICommandHandler<CorrectCustomer> {
  constructor(@Inject(Customers) private readonly customers: Customers) {}

  async execute({
    customerId,
    changes,
    options: { expectedVersion },
  }: CorrectCustomer): Promise<void> {
    const customer = await this.customers.get(customerId, { expectedVersion });
    customer.correct(changes);
  }
}
