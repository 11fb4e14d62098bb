import { Inject, Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { pluginApi } from '../container/plugins.js';
import { AMBIT } from '../container/tokens.js';

/** Sends commands later, through the outbox. Each call commits with the ambient unit, or alone. */
@Injectable()
export class CommandScheduler {
  constructor(@Inject(AMBIT) private readonly ambit: Ambit) {}

  /**
   * Schedules a command whose handler is `@Durable`. `delay` is in ms. A `key` replaces the
   * waiting command that has it.
   *
   * @example
   * ```ts
   * await scheduler.schedule(new ExpireOrder(id), { delay: 3_600_000, key: `expire ${id}` });
   * ```
   */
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
