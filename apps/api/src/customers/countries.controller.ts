import { Controller, Get, Inject, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { GetTax, type Tax } from '@desk/sales/application';
import { countryNames } from '@desk/sales/domain';
import { Route } from '../reference/route.js';
import { listOf, optionalText } from '../reference/shapes.js';
import { searchText } from '../requests/fields.js';

const taxSearch = z.strictObject({ country: searchText });
const tax = z.object({ country: optionalText, taxRate: z.string(), taxWarning: optionalText });

@Controller()
@ApiTags('Customers')
export class CountriesController {
  constructor(@Inject(QueryBus) private readonly queries: QueryBus) {}

  @Get('countries')
  @Route('The English name of every country', { role: 'viewer', gives: listOf(z.string()) })
  list(): { items: string[] } {
    return { items: countryNames() };
  }

  @Get('tax')
  @Route('The tax that an order to a country would get', { role: 'viewer', gives: tax })
  tax(@Query({ schema: taxSearch }) { country }: z.infer<typeof taxSearch>): Promise<Tax> {
    return this.queries.execute(new GetTax(country ?? null));
  }
}
