import { SetMetadata } from '@nestjs/common';
import type { RunOptions } from 'ambit-uow';

/** How the worker delivers a handler's messages. */
export interface DurableOptions<Message = object> {
  /** For events: in commit order per aggregate, or per key that this gives. */
  readonly ordered?: boolean | ((event: Message) => string);
  /** Extra deliveries after a failure, before the message is a dead letter. Default 15. */
  readonly retries?: number;
  /** The wait before the first of them, in ms. It doubles each time. Default 1,000. */
  readonly delay?: number;
  /** The cap on that wait, in ms. Default one hour. */
  readonly maxDelay?: number;
  /** The unit that each message gets. By default, the one that a command would get. */
  readonly unit?: Omit<RunOptions, 'propagation' | 'signal'>;
}

export type DurableMetadata = DurableOptions & { readonly name: string };

export const DURABLE = 'ambit:durable';

/**
 * Has the outbox's worker run an events handler, or lets a handler's command be scheduled.
 * Messages that are waiting find the handler by `name`, so keep it the same.
 *
 * @example
 * ```ts
 * @EventsHandler(OrderPlaced)
 * @Durable('shipping.prepare', { ordered: true })
 * class PrepareShipment {}
 * ```
 */
export function Durable<Message = object>(
  name: string,
  options: DurableOptions<Message> = {},
): ClassDecorator {
  return SetMetadata(DURABLE, { ...options, name });
}
