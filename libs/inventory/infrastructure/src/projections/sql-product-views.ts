import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import type { ProductSearch, ProductView, ProductViews } from '@desk/inventory/application';

@Injectable()
export class SqlProductViews implements ProductViews {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  list({ ids, after, limit }: ProductSearch): Promise<ProductView[]> {
    return this.ambit.current().sql<ProductView>(
      `select id, name, unit_price as "unitPrice", stock, reorder_level as "reorderLevel",
              discontinued
         from inventory.products
        where ($1::text[] is null or id = any($1))
          and ($2::text is null or (name, id) > ($2, $3))
        order by name, id
        limit $4`,
      [ids ?? null, after?.name ?? null, after?.id ?? null, limit],
    );
  }
}
