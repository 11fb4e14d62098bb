import { Query } from '@nestjs/cqrs';

export interface Tax {
  /** The English name of the country, or null if the desk does not know it. */
  readonly country: string | null;
  readonly taxRate: string;
  readonly taxWarning: string | null;
}

/** The tax that an order to this country would get. */
export class GetTax extends Query<Tax> {
  constructor(readonly country: string | null) {
    super();
  }
}
