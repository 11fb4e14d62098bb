import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import type { EditPage } from '@desk/contracts';
import { ProductEdits } from '../views/product-edits.js';
import { GetProductEdits } from './get-product-edits.query.js';

@QueryHandler(GetProductEdits)
@Pipeline({ authorize: ['viewer'] })
export class GetProductEditsHandler implements IQueryHandler<GetProductEdits> {
  constructor(@Inject(ProductEdits) private readonly edits: ProductEdits) {}

  execute({ productId, paging }: GetProductEdits): Promise<EditPage> {
    return this.edits.list(productId, paging);
  }
}
