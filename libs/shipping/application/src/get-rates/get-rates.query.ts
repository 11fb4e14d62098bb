import { Query } from '@nestjs/cqrs';
import type { Parcel, Rate } from '@desk/shipping/domain';

/** What each carrier would charge for a parcel. */
export class GetRates extends Query<Rate[]> {
  constructor(readonly parcel: Parcel) {
    super();
  }
}
