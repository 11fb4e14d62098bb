import { Body, Controller, Get, Inject, Param, Patch, Post, Query, Res } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Response } from 'express';
import type { z } from 'zod';
import {
  AddProduct,
  CorrectProduct,
  GetProduct,
  GetProductEdits,
  ListProducts,
  Restock,
  type ProductPage,
  type ProductView,
} from '@desk/inventory/application';
import { edits, withUserNames, type NamedEdits } from '../history/edits.js';
import { found, readBack } from '../problems/problem.js';
import { Route } from '../reference/route.js';
import { pageOf } from '../reference/shapes.js';
import { ExpectedVersion, IdempotencyKey } from '../requests/change-headers.js';
import { productCode } from '../requests/fields.js';
import { changed, tagged } from '../requests/versioned.js';
import { ProductCodes } from './product-codes.js';
import {
  delivery,
  newProduct,
  product,
  productChanges,
  productEditSearch,
  productSearch,
} from './product-schemas.js';

@Controller('products')
export class ProductsController {
  constructor(
    @Inject(CommandBus) private readonly commands: CommandBus,
    @Inject(QueryBus) private readonly queries: QueryBus,
    @Inject(ProductCodes) private readonly codes: ProductCodes,
  ) {}

  @Get()
  @Route('Search the products, by name', { role: 'viewer', gives: pageOf(product) })
  list(
    @Query({ schema: productSearch }) search: z.infer<typeof productSearch>,
  ): Promise<ProductPage> {
    return this.queries.execute(new ListProducts(search));
  }

  @Get(':id')
  @Route('Get a product, with its ETag', { role: 'viewer', gives: product })
  async get(
    @Param('id', { schema: productCode }) code: string,
    @Res({ passthrough: true }) response: Response,
  ): Promise<ProductView> {
    return tagged(response, await this.load(code));
  }

  @Get(':id/edits')
  @Route('Who changed a product or its stock, newest first', { role: 'viewer', gives: edits })
  async edits(
    @Param('id', { schema: productCode }) code: string,
    @Query({ schema: productEditSearch }) paging: z.infer<typeof productEditSearch>,
  ): Promise<NamedEdits> {
    const { id } = await this.load(code);
    return withUserNames(this.queries, await this.queries.execute(new GetProductEdits(id, paging)));
  }

  @Post()
  @Route('Add a product', { role: 'clerk', status: 201, gives: product })
  async add(
    @Body({ schema: newProduct }) details: z.infer<typeof newProduct>,
    @IdempotencyKey() key: string | undefined,
  ): Promise<ProductView> {
    await this.commands.execute(new AddProduct(details, key));
    return readBack(this.load(details.id), `product ${details.id}`);
  }

  @Patch(':id')
  @Route('Correct a product, its price or its stock', { role: 'clerk', gives: product })
  async correct(
    @Param('id', { schema: productCode }) code: string,
    @Body({ schema: productChanges }) changes: z.infer<typeof productChanges>,
    @ExpectedVersion({ required: true }) expectedVersion: number | undefined,
    @IdempotencyKey() key: string | undefined,
    @Res({ passthrough: true }) response: Response,
  ): Promise<ProductView> {
    const id = await this.codes.of(code);
    const command = new CorrectProduct(id, changes, { expectedVersion, key });
    return changed(response, `product ${id}`, this.commands.execute(command), () => this.load(id));
  }

  @Post(':id/restock')
  @Route("Add to a product's stock", { role: 'clerk', gives: product })
  async restock(
    @Param('id', { schema: productCode }) code: string,
    @Body({ schema: delivery }) { quantity }: z.infer<typeof delivery>,
    @IdempotencyKey() key: string | undefined,
  ): Promise<ProductView> {
    const id = await this.codes.of(code);
    await this.commands.execute(new Restock(id, quantity, key));
    return readBack(this.load(id), `product ${id}`);
  }

  private async load(code: string): Promise<ProductView> {
    const id = await this.codes.of(code);
    return found(await this.queries.execute(new GetProduct(id)), `product ${id}`);
  }
}
