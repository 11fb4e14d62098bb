import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import type { EditPage } from '@desk/contracts';
import { CustomerEdits } from '../views/customer-edits.js';
import { GetCustomerEdits } from './get-customer-edits.query.js';

@QueryHandler(GetCustomerEdits)
@Pipeline({ authorize: ['viewer'] })
export class GetCustomerEditsHandler implements IQueryHandler<GetCustomerEdits> {
  constructor(@Inject(CustomerEdits) private readonly edits: CustomerEdits) {}

  execute({ customerId, paging }: GetCustomerEdits): Promise<EditPage> {
    return this.edits.list(customerId, paging);
  }
}
