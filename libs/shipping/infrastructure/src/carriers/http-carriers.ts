import { Inject, Injectable, Logger, type OnApplicationShutdown } from '@nestjs/common';
import { createPool, type Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { Pool } from 'undici';
import { z } from 'zod';
import type { Carriers, Parcel, Rate } from '@desk/shipping/domain';
import { ShippingSettings } from '../shipping-settings.js';

const TIMEOUT_MS = 3000;

const answer = z.object({
  price: z.string().regex(/^\d{1,12}(\.\d{1,4})?$/),
  days: z.int().min(0).max(365),
});

/** Asks each carrier over HTTP. Requests to one host share a client, which closes when idle. */
@Injectable()
export class HttpCarriers implements Carriers, OnApplicationShutdown {
  private readonly logger = new Logger('Carriers');
  private readonly clients = createPool({
    name: 'carrier clients',
    create: (origin: string) => new Pool(origin, { connections: 8, maxResponseSize: 10_000 }),
    dispose: (client) => client.destroy(),
  });

  constructor(
    @InjectAmbit() private readonly ambit: Ambit,
    @Inject(ShippingSettings) private readonly settings: ShippingSettings,
  ) {}

  quote(parcel: Parcel): Promise<Rate[]> {
    return Promise.all(
      [...this.settings.carriers].map(async ([carrier, url]) => {
        try {
          return { carrier, ...(await this.ask(url, parcel)), error: null };
        } catch (error) {
          this.logger.warn(`${carrier} gave no rate: ${String(error)}`);
          return { carrier, price: null, days: null, error: `${carrier} gave no usable answer.` };
        }
      }),
    );
  }

  onApplicationShutdown(): Promise<void> {
    return this.clients.close();
  }

  private async ask(url: URL, parcel: Parcel): Promise<z.infer<typeof answer>> {
    const client = await this.ambit.current().use(this.clients, url.origin);
    const { statusCode, body } = await client.request({
      method: 'POST',
      path: url.pathname + url.search,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(parcel),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (statusCode === 200) return answer.parse(await body.json());
    await body.dump();
    throw new Error(`It answered with status ${statusCode}.`);
  }
}
