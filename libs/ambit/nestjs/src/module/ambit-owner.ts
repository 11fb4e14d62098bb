import type { OnApplicationShutdown } from '@nestjs/common';
import { createAmbit, type Ambit } from 'ambit-uow';
import type { AmbitModuleOptions } from './options.js';

/** Holds the application's Ambit, and closes it if the module created it. */
export class AmbitOwner implements OnApplicationShutdown {
  private constructor(
    readonly ambit: Ambit,
    private readonly created: boolean,
  ) {}

  static async create(this: void, options: AmbitModuleOptions): Promise<AmbitOwner> {
    if ('ambit' in options) return new AmbitOwner(options.ambit, false);
    const ambitOptions = { ...options };
    delete ambitOptions.commands;
    delete ambitOptions.queries;
    return new AmbitOwner(await createAmbit(ambitOptions), true);
  }

  async release(): Promise<void> {
    if (this.created) await this.ambit.close();
  }

  // The earlier shutdown hooks run while the HTTP server still has requests in flight.
  onApplicationShutdown(): Promise<void> {
    return this.release();
  }
}
