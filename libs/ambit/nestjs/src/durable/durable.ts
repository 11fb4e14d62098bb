import { SetMetadata } from '@nestjs/common';
import type { RunOptions, User } from 'ambit-uow';

/** How the worker delivers a handler's messages. */
export interface DurableOptions<Message = object> {
  /** For events: in commit order per aggregate, or per key that this gives. */
  readonly ordered?: boolean | ((event: Message) => string);
  /** For events: also takes the subclasses that are not listed, as plain data. */
  readonly subclasses?: boolean;
  /** For a command: has the workers enqueue it on a schedule. */
  readonly repeat?: {
    /** Minute, hour, day, month and day of the week, as in `'0 3 * * 1-5'`. */
    readonly cron: string;
    /** Gives the command for the minute at which it is due. */
    readonly command: (due: Date) => Message;
    /** The zone of `cron`, such as `'Europe/Oslo'`. Default UTC. */
    readonly timeZone?: string;
    /** How late, in ms, a run that no worker was there for is still made up. Default a day. */
    readonly catchUp?: number;
    /** Gives the tenants that each get the command. It is called in a unit that has no tenant. */
    readonly tenants?: () => readonly string[] | Promise<readonly string[]>;
    /** Whom the command runs as. Default nobody. */
    readonly user?: User;
  };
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
 * A handler of `Object`, or one with `subclasses`, is called as `handle(data, { id, type, version })`.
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
