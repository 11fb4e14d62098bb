import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { historyOf } from 'ambit-uow/outbox';
import { editPage, type EditPage, type EditPaging } from '@desk/contracts';
import type { ProductEdits } from '@desk/inventory/application';
import { Product } from '@desk/inventory/domain';

@Injectable()
export class AuditedProductEdits implements ProductEdits {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  list(productId: string, paging: EditPaging): Promise<EditPage> {
    return editPage(paging, (range) => historyOf(this.ambit).of(Product, productId, range));
  }
}
