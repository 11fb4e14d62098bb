import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Carriers, type Rate } from '@desk/shipping/domain';
import { GetRates } from './get-rates.query.js';

@QueryHandler(GetRates)
@Pipeline({ authorize: ['clerk'] })
export class GetRatesHandler implements IQueryHandler<GetRates> {
  constructor(@Inject(Carriers) private readonly carriers: Carriers) {}

  execute({ parcel }: GetRates): Promise<Rate[]> {
    return this.carriers.quote(parcel);
  }
}
