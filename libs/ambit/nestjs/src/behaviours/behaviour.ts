import { SetMetadata, type Type } from '@nestjs/common';
import type { Command, Query } from '@nestjs/cqrs';
import { checkOptionNames, invalidOption } from '@ambit/core/internal';
import type { Class } from 'ambit-uow';

/** One message on its way to its handler. */
export interface Call<Message extends object = object> {
  readonly kind: 'command' | 'query';
  /** The name of the message's class. */
  readonly name: string;
  readonly message: Message;
  /** The handler's class, for reading its metadata with Nest's `Reflector`. */
  readonly handler: Type;
}

type ResultOf<Message> = Message extends Command<infer Result> | Query<infer Result>
  ? Result
  : unknown;

/** A step around handlers. It calls `next` to go on, or answers or throws in its place. */
export interface Behaviour<Message extends object = object> {
  handle(call: Call<Message>, next: () => Promise<ResultOf<Message>>): Promise<ResultOf<Message>>;
}

export const STAGES = ['validation', 'authorization', 'unit', 'handler'] as const;

/** Where a behaviour runs, and for which messages. */
export interface BehaviourOptions {
  /** The step that follows. Before `handler` is inside the unit, once per attempt. Default `unit`. */
  readonly before?: (typeof STAGES)[number];
  /** Among those before one step, the lowest runs first, and then by class name. Default 0. */
  readonly order?: number;
  /** Default both. */
  readonly kind?: Call['kind'];
  /** Only these classes of message, and their subclasses. Default all. */
  readonly messages?: readonly Class[];
}

export const BEHAVIOUR_OPTIONS = 'ambit:behaviour';

/**
 * Puts a provider, of any module, in the pipeline of the buses.
 *
 * @example
 * ```ts
 * @PipelineBehaviour({ kind: 'command' })
 * class Logging implements Behaviour {
 *   handle({ name }: Call, next: () => Promise<unknown>): Promise<unknown> {
 *     console.log(name);
 *     return next();
 *   }
 * }
 * ```
 */
export function PipelineBehaviour(options: BehaviourOptions = {}): ClassDecorator {
  checkOptionNames(options, ['before', 'order', 'kind', 'messages']);
  const { before = 'unit', kind = 'command', order = 0, messages = [] } = options;
  if (!STAGES.includes(before))
    throw invalidOption('before', before, `one of ${STAGES.join(', ')}`);
  if (kind !== 'command' && kind !== 'query') throw invalidOption('kind', kind, 'command or query');
  if (!Number.isFinite(order)) throw invalidOption('order', order, 'a number');
  if (!Array.isArray(messages) || messages.some((type) => typeof type !== 'function')) {
    throw invalidOption('messages', messages, 'an array of classes');
  }
  return SetMetadata(BEHAVIOUR_OPTIONS, options);
}
