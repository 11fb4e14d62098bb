import type { EditPage, EditPaging } from '@desk/contracts';

/** The audit trail of customers. */
export abstract class CustomerEdits {
  abstract list(customerId: string, paging: EditPaging): Promise<EditPage>;
}
