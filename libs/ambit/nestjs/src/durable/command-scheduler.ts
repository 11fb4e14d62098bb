import { Inject, Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { pluginApi } from '../module/plugins.js';
import { AMBIT } from '../module/tokens.js';

/** Sends commands later, through the outbox. Each call commits with the ambient unit, or alone. */
@Injectable()
export class CommandScheduler {
  constructor(@Inject(AMBIT) private readonly ambit: Ambit) {}

  /** The handler must be `@Durable`. `delay` is in ms. A `key` replaces the command that has it. */
  async schedule(
    command: object,
    options?: { readonly delay?: number; readonly at?: Date; readonly key?: string },
  ): Promise<void> {
    await pluginApi(this.ambit, 'outbox').schedule(command, options);
  }

  /** Drops the command with this key, unless it has started. */
  async cancel(key: string): Promise<void> {
    await pluginApi(this.ambit, 'outbox').cancel(key);
  }
}
