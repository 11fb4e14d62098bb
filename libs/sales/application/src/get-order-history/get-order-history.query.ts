import { Query } from '@nestjs/cqrs';
import type { EditPage, EditSearch } from '../views/order-edits.js';

/** A page of the edits to an order, newest first. */
export class GetOrderHistory extends Query<EditPage> {
  constructor(readonly search: EditSearch) {
    super();
  }
}
