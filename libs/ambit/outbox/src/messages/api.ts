import type { Class, RunOptions, Unit, User } from 'ambit-uow';

/** How a handler's messages are named, run and retried. */
export interface DeliveryOptions {
  /** Names the handler in the queue. Messages that are waiting need it to stay the same. */
  readonly name: string;
  /** Extra deliveries after a failure, before the message is a dead letter. Default 15. */
  readonly retries?: number;
  /** The wait before the first of them, in ms. It doubles each time. Default 1,000. */
  readonly delay?: number;
  /** The cap on that wait, in ms. Default one hour. */
  readonly maxDelay?: number;
  /** The unit that each message gets. By default it has `retry: 5`. */
  readonly unit?: Omit<RunOptions, 'propagation' | 'signal'>;
}

/** The options of a durable event handler. */
export interface SubscriptionOptions<Event> extends DeliveryOptions {
  /** Delivers in commit order the events of one aggregate, or those for which this gives one key. */
  readonly ordered?: boolean | ((event: Event) => string);
  /** Also takes the subclasses that are not listed. They arrive as plain data. */
  readonly subclasses?: boolean;
}

/** The options of a command's handler. */
export interface CommandOptions<Command> extends DeliveryOptions {
  /** Has the workers enqueue the command on a schedule. */
  readonly repeat?: Recurrence<Command>;
}

/** When a recurring command is due, and whom it runs for. */
export interface Recurrence<Command = object> {
  /** Minute, hour, day, month and day of the week, as in `'0 3 * * 1-5'`. */
  readonly cron: string;
  /** Gives the command for the minute at which it is due. */
  readonly command: (due: Date) => Command;
  /** The zone of `cron`, such as `'Europe/Oslo'`. Default UTC. */
  readonly timeZone?: string;
  /** How late, in ms, a run that no worker was there for is still made up. Default a day. */
  readonly catchUp?: number;
  /** Gives the tenants that each get the command. It is called in a unit that has no tenant. */
  readonly tenants?: () => readonly string[] | Promise<readonly string[]>;
  /** Whom the command runs as. Default nobody. */
  readonly user?: User;
}

/** When a delayed command is due. With neither `delay` nor `at`, it is due at once. */
export interface ScheduleOptions {
  /** In ms from now, by the database's clock. */
  readonly delay?: number;
  readonly at?: Date;
  /** Replaces the tenant's waiting command with this key, and lets `cancel` find this one. */
  readonly key?: string;
}

/** What a handler knows about the message beyond its data. */
export interface Delivery {
  /** The same for each delivery of the message: give it to other systems as an idempotency key. */
  readonly id: string;
  /** From 1. */
  readonly attempt: number;
  /** For a handler of `Object`, or with `subclasses`: the `messageName` of the event's class, or its name. */
  readonly type?: string;
  /** For the same handlers: the `messageVersion` of the data. */
  readonly version?: number;
}

/** Runs inside the message's own unit. */
export type MessageHandler<Message> = (message: Message, uow: Unit, delivery: Delivery) => unknown;

export interface WorkerOptions {
  /** Messages at a time. They share the database's pool. Default 5. */
  readonly concurrency?: number;
  /** How often to look for messages that have become due, in ms. Default 1,000. */
  readonly pollInterval?: number;
  /** How long, in ms, a message stays with a worker that has gone silent. Default 30,000. */
  readonly lease?: number;
  /** Holds a connection to hear of new messages at once. Default true; false behind PgBouncer. */
  readonly listen?: boolean;
  /** With a database per tenant, the one whose queue to work on. */
  readonly tenant?: string;
}

export interface Worker {
  /** Takes no more messages, and waits for the running ones. `ambit.close()` does this too. */
  stop(): Promise<void>;
}

/** A message that is out of retries. */
export interface DeadLetter {
  readonly id: string;
  readonly handler: string;
  /** The name of the event's or the command's class. */
  readonly type: string;
  readonly version: number;
  readonly data: unknown;
  readonly tenant: string | undefined;
  readonly attempts: number;
  /** The message of the last error. */
  readonly error: string;
  readonly failedAt: Date;
}

/** How many messages are in each state. */
export interface Backlog {
  readonly due: number;
  /** Scheduled for later, or waiting for a retry or for an earlier message. */
  readonly delayed: number;
  readonly running: number;
  readonly dead: number;
}

/** Durable events and delayed commands. Register the same handlers in every process. */
export interface Outbox {
  /**
   * Makes each unit that raises one of these events enqueue it for `handler`. With `Object`, the
   * handler gets every event, as plain data.
   *
   * @example
   * ```ts
   * messages.on(OrderPlaced, ({ id }) => prepareShipment(id), { name: 'shipping.prepare' });
   * ```
   */
  on<Type extends Class>(
    events: Type | readonly Type[],
    handler: MessageHandler<Type['prototype']>,
    options: SubscriptionOptions<Type['prototype']>,
  ): void;
  /**
   * Registers the one handler of a command that can be scheduled, or that recurs.
   *
   * @example
   * ```ts
   * messages.handle(ExpireOrder, ({ id }) => expire(id), { name: 'sales.expire' });
   * ```
   */
  handle<Command extends object>(
    command: Class<Command>,
    handler: MessageHandler<Command>,
    options: CommandOptions<Command>,
  ): void;
  /**
   * Enqueues a command with the ambient unit's commit, or with a commit of its own.
   *
   * @example
   * ```ts
   * await messages.schedule(new ExpireOrder(id), { delay: 3_600_000, key: `expire ${id}` });
   * ```
   */
  schedule(command: object, options?: ScheduleOptions): Promise<void>;
  /** Drops the command with this key, unless it has started. Commits as `schedule` does. */
  cancel(key: string): Promise<void>;
  /**
   * Starts to deliver messages in this process.
   *
   * @example
   * ```ts
   * const worker = await messages.work({ concurrency: 5 });
   * await worker.stop();
   * ```
   */
  work(options?: WorkerOptions): Promise<Worker>;
  /**
   * Delivers messages one by one until none is due. For tests and scripts.
   *
   * @example
   * ```ts
   * await ambit.run((uow) => uow.publish(new OrderPlaced(id)));
   * await messages.drain();
   * ```
   */
  drain(): Promise<void>;
  /** Counts the messages of every tenant that shares the database. */
  backlog(): Promise<Backlog>;
  /** The ambient tenant's dead letters, or all, oldest first. `after` is the last id seen. */
  deadLetters(page?: { readonly limit?: number; readonly after?: string }): Promise<DeadLetter[]>;
  /**
   * Enqueues a dead letter again, with all of its retries.
   *
   * @example
   * ```ts
   * for (const { id } of await messages.deadLetters()) await messages.replay(id);
   * ```
   */
  replay(id: string): Promise<void>;
  /** Deletes a dead letter, and lets the ordered messages behind it go on. */
  discard(id: string): Promise<void>;
}
