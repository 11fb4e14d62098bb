import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Customer, Customers } from '@desk/sales/domain';
import { addMissing, type Facts } from '../importing/add-missing.js';
import type { ImportResult } from '../importing/import-result.js';
import { ImportCustomers } from './import-customers.command.js';

@CommandHandler(ImportCustomers)
export class ImportCustomersHandler implements ICommandHandler<ImportCustomers> {
  constructor(@Inject(Customers) private readonly customers: Customers) {}

  async execute({ customers }: ImportCustomers): Promise<ImportResult> {
    return addMissing(this.customers, customers.map(Customer.register), factsOf);
  }
}

function factsOf({ name, contactName, phone, address }: Customer): Facts {
  return Object.entries({ name, contactName, phone, ...address });
}
