import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { historyOf } from 'ambit-uow/outbox';
import { editPage, type EditPage, type EditPaging } from '@desk/contracts';
import type { CustomerEdits } from '@desk/sales/application';
import { Customer } from '@desk/sales/domain';

@Injectable()
export class AuditedCustomerEdits implements CustomerEdits {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  list(customerId: string, paging: EditPaging): Promise<EditPage> {
    return editPage(paging, (range) => historyOf(this.ambit).of(Customer, customerId, range));
  }
}
