import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit, RepositoryAdapter } from 'ambit-uow/nestjs';
import type { Archive } from '@desk/contracts';
import { Product, type Products } from '@desk/inventory/domain';

@Injectable()
export class StoredProducts extends RepositoryAdapter<Product, string> implements Products {
  constructor(@InjectAmbit() ambit: Ambit) {
    super(ambit, Product);
  }

  async archive(ids: readonly string[]): Promise<Archive> {
    const uow = this.ambit.current();
    await uow.sql('lock table inventory.products in exclusive mode');
    const rows = await uow.sql<{ json: string }>(
      'select to_jsonb(p)::text as json from inventory.products p where id = any($1)',
      [ids],
    );
    for (const product of await this.findMany(ids)) this.remove(product);
    return { 'inventory.products': rows.map(({ json }) => json) };
  }
}
