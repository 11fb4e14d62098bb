import { Controller, Get, Inject, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { z } from 'zod';
import { GetProduct, ListProducts, type ProductView } from '@desk/inventory/application';
import { found } from '../problems/problem.js';
import { id } from '../requests/fields.js';
import { byName, page, type Page } from '../requests/pages.js';
import { valid } from '../requests/valid.js';

@Controller('v1/products')
export class ProductsController {
  constructor(@Inject(QueryBus) private readonly queries: QueryBus) {}

  @Get()
  list(@Query(valid(byName)) search: z.infer<typeof byName>): Promise<Page<ProductView>> {
    return page(
      search.limit,
      (limit) => this.queries.execute(new ListProducts({ ...search, limit })),
      (product) => ({ name: product.name, id: product.id }),
    );
  }

  @Get(':id')
  async get(@Param('id', valid(id)) productId: string): Promise<ProductView> {
    return found(await this.queries.execute(new GetProduct(productId)), `product ${productId}`);
  }
}
