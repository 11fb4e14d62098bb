import { checkOptionNames } from '@ambit/core/internal';
import { createAmbit, type Ambit } from 'ambit-uow';
import type { AmbitModuleOptions } from './options.js';

const MODULE_SETTINGS = ['commands', 'queries', 'http'] as const;

/** Holds the application's Ambit, and closes it if the module created it. */
export class AmbitOwner {
  private constructor(
    readonly ambit: Ambit,
    private readonly created: boolean,
  ) {}

  static async create(this: void, options: AmbitModuleOptions): Promise<AmbitOwner> {
    if ('ambit' in options) {
      checkOptionNames(options, ['ambit', ...MODULE_SETTINGS]);
      return new AmbitOwner(options.ambit, false);
    }
    const ambitOptions = { ...options };
    for (const name of MODULE_SETTINGS) delete ambitOptions[name];
    return new AmbitOwner(await createAmbit(ambitOptions), true);
  }

  async release(): Promise<void> {
    if (this.created) await this.ambit.close();
  }
}
