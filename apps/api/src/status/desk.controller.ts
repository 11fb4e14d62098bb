import { Controller, Get, Inject } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { IsSampleActive } from '@desk/composition';
import { ShippingSettings } from '@desk/shipping/infrastructure';
import { Route } from '../reference/route.js';

const facts = z.object({ sample: z.boolean(), carriers: z.array(z.string()) });

@Controller('desk')
@ApiTags('Status')
export class DeskController {
  constructor(
    @Inject(QueryBus) private readonly queries: QueryBus,
    @Inject(ShippingSettings) private readonly shipping: ShippingSettings,
  ) {}

  @Get()
  @Route('Whether the desk holds the sample, and its carriers', { role: 'viewer', gives: facts })
  async get(): Promise<z.infer<typeof facts>> {
    const sample = await this.queries.execute(new IsSampleActive());
    return { sample, carriers: [...this.shipping.carriers.keys()] };
  }
}
