import { Controller, Get, Inject } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { IsSampleActive } from '@desk/composition';
import { ShippingSettings } from '@desk/shipping/infrastructure';
import { Route } from '../reference/route.js';
import { ServerSettings } from '../server/settings.js';

const facts = z.object({
  sample: z.boolean(),
  inspector: z.boolean(),
  carriers: z.array(z.string()),
});

@Controller('desk')
@ApiTags('Status')
export class DeskController {
  constructor(
    @Inject(QueryBus) private readonly queries: QueryBus,
    @Inject(ServerSettings) private readonly server: ServerSettings,
    @Inject(ShippingSettings) private readonly shipping: ShippingSettings,
  ) {}

  @Get()
  @Route('Whether the desk has the sample and the inspector, and its carriers', {
    role: 'viewer',
    gives: facts,
  })
  async get(): Promise<z.infer<typeof facts>> {
    return {
      sample: await this.queries.execute(new IsSampleActive()),
      inspector: this.server.inspector,
      carriers: [...this.shipping.carriers.keys()],
    };
  }
}
