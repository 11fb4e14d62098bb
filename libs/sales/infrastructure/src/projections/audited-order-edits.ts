import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { historyOf } from 'ambit-uow/outbox';
import { editPage } from '@desk/contracts';
import type { EditPage, EditSearch, OrderEdits } from '@desk/sales/application';
import { Order } from '@desk/sales/domain';

@Injectable()
export class AuditedOrderEdits implements OrderEdits {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  list({ orderId, ...paging }: EditSearch): Promise<EditPage> {
    return editPage(paging, (range) => historyOf(this.ambit).of(Order, orderId, range));
  }
}
