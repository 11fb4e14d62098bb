import { Body, Controller, Get, Inject, Param, Post, Query } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { z } from 'zod';
import {
  AddProduct,
  GetProduct,
  ListProducts,
  Restock,
  type ProductPage,
  type ProductView,
} from '@desk/inventory/application';
import { Product } from '@desk/inventory/domain';
import { found, readBack } from '../problems/problem.js';
import { Route } from '../reference/route.js';
import { amount, pageOf } from '../reference/shapes.js';
import { IdempotencyKey } from '../requests/change-headers.js';
import { decimal, flag, id, name, paging, searchText } from '../requests/fields.js';

const units = z.int().min(0).max(Product.MAX_STOCK);

const productSearch = z.strictObject({ q: searchText, lowStock: flag.optional(), ...paging });
const newProduct = z.strictObject({
  id,
  name,
  unitPrice: decimal,
  stock: units,
  reorderLevel: units.default(0),
});
const delivery = z.strictObject({ quantity: units.min(1) });

const product = z
  .object({
    id: z.string(),
    name: z.string(),
    unitPrice: amount,
    stock: z.int(),
    reorderLevel: z.int(),
    discontinued: z.boolean(),
  })
  .meta({ id: 'Product' });

@Controller('products')
export class ProductsController {
  constructor(
    @Inject(CommandBus) private readonly commands: CommandBus,
    @Inject(QueryBus) private readonly queries: QueryBus,
  ) {}

  @Get()
  @Route('Search the products, by name', { role: 'viewer', gives: pageOf(product) })
  list(
    @Query({ schema: productSearch }) search: z.infer<typeof productSearch>,
  ): Promise<ProductPage> {
    return this.queries.execute(new ListProducts(search));
  }

  @Get(':id')
  @Route('Get a product', { role: 'viewer', gives: product })
  async get(@Param('id', { schema: id }) productId: string): Promise<ProductView> {
    return found(await this.queries.execute(new GetProduct(productId)), `product ${productId}`);
  }

  @Post()
  @Route('Add a product', { role: 'clerk', status: 201, gives: product })
  async add(
    @Body({ schema: newProduct }) details: z.infer<typeof newProduct>,
    @IdempotencyKey() key: string | undefined,
  ): Promise<ProductView> {
    await this.commands.execute(new AddProduct(details, key));
    return readBack(this.get(details.id), `product ${details.id}`);
  }

  @Post(':id/restock')
  @Route("Add to a product's stock", { role: 'clerk', gives: product })
  async restock(
    @Param('id', { schema: id }) productId: string,
    @Body({ schema: delivery }) { quantity }: z.infer<typeof delivery>,
    @IdempotencyKey() key: string | undefined,
  ): Promise<ProductView> {
    await this.commands.execute(new Restock(productId, quantity, key));
    return readBack(this.get(productId), `product ${productId}`);
  }
}
