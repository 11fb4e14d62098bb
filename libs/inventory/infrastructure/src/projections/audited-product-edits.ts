import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { historyOf } from 'ambit-uow/outbox';
import { editPage, type EditPage } from '@desk/contracts';
import {
  AddProduct,
  CorrectProduct,
  Restock,
  type ProductEdits,
  type ProductEditSearch,
} from '@desk/inventory/application';
import { Product } from '@desk/inventory/domain';

const OWN_COMMANDS = [AddProduct, CorrectProduct, Restock].map(({ name }) => name);

@Injectable()
export class AuditedProductEdits implements ProductEdits {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  list(productId: string, { withoutOrders, ...paging }: ProductEditSearch): Promise<EditPage> {
    const names = withoutOrders ? OWN_COMMANDS : undefined;
    return editPage(paging, (range) =>
      historyOf(this.ambit).of(Product, productId, { ...range, names }),
    );
  }
}
