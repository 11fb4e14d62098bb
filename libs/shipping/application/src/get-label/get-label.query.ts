import { Query } from '@nestjs/cqrs';

/** The text of an order's label, if it has one. */
export class GetLabel extends Query<string | undefined> {
  constructor(readonly orderId: string) {
    super();
  }
}
