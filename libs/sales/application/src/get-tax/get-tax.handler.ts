import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { countryOf, TaxPolicy, taxWarning } from '@desk/sales/domain';
import { GetTax, type Tax } from './get-tax.query.js';

@QueryHandler(GetTax)
@Pipeline({ authorize: ['viewer'] })
export class GetTaxHandler implements IQueryHandler<GetTax> {
  constructor(@Inject(TaxPolicy) private readonly tax: TaxPolicy) {}

  async execute({ country }: GetTax): Promise<Tax> {
    return {
      country: countryOf(country) ?? null,
      taxRate: String(this.tax.rateFor(country)),
      taxWarning: taxWarning(country),
    };
  }
}
