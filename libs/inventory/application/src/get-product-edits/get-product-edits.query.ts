import { Query } from '@nestjs/cqrs';
import type { EditPage, EditPaging } from '@desk/contracts';

/** A page of the edits to a product, newest first. */
export class GetProductEdits extends Query<EditPage> {
  constructor(
    readonly productId: string,
    readonly paging: EditPaging,
  ) {
    super();
  }
}
