import { Inject, Injectable } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ListProducts } from '@desk/inventory/application';

/**
 * Trims the codes in a request. An older desk may have stored both `GT-1` and `GT-1 `, so a code
 * that a product has exactly stays as it is.
 */
@Injectable()
export class ProductCodes {
  constructor(@Inject(QueryBus) private readonly queries: QueryBus) {}

  async of(code: string): Promise<string> {
    return (await this.in({ productId: code })).productId;
  }

  async in<Item extends { readonly productId?: string }>(item: Item): Promise<Item> {
    return (await this.inEach([item]))[0] ?? item;
  }

  async inEach<Item extends { readonly productId?: string }>(items: Item[]): Promise<Item[]> {
    const ids = items.flatMap(({ productId: code = '' }) => (code === code.trim() ? [] : [code]));
    if (ids.length === 0) return items;
    const stored = await this.queries.execute(new ListProducts({ ids, limit: ids.length }));
    return items.map((item) =>
      stored.items.some(({ id }) => id === item.productId)
        ? item
        : { ...item, productId: item.productId?.trim() || item.productId },
    );
  }
}
