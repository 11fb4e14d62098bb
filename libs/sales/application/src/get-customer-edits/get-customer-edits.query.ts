import { Query } from '@nestjs/cqrs';
import type { EditPage, EditPaging } from '@desk/contracts';

/** A page of the edits to a customer, newest first. */
export class GetCustomerEdits extends Query<EditPage> {
  constructor(
    readonly customerId: string,
    readonly paging: EditPaging,
  ) {
    super();
  }
}
