import type { EditPage, EditPaging } from '@desk/contracts';

/** The audit trail of products. */
export abstract class ProductEdits {
  abstract list(productId: string, paging: EditPaging): Promise<EditPage>;
}
