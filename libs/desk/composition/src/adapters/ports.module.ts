import { join } from 'node:path';
import { Module, type DynamicModule } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { AMBIT } from 'ambit-uow/nestjs';
import { OrderTerms, TaxPolicy } from '@desk/sales/domain';
import { ShippingSettings } from '@desk/shipping/infrastructure';
import type { DeskSettings } from '../start-up/settings.js';
import { taxPolicy } from './tax-policy.js';

/** What the contexts need from the settings and from the request. */
@Module({})
export class PortsModule {
  static with({ holdSeconds, data, carriers }: DeskSettings): DynamicModule {
    const providers = [
      {
        provide: TaxPolicy,
        inject: [AMBIT],
        useFactory: (ambit: Ambit) => ambit.handle(taxPolicy),
      },
      { provide: OrderTerms, useValue: { holdSeconds } },
      { provide: ShippingSettings, useValue: { labels: join(data, 'labels'), carriers } },
    ];
    return { module: PortsModule, global: true, providers, exports: providers };
  }
}
