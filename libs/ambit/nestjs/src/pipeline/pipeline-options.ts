import { SetMetadata } from '@nestjs/common';
import {
  checkOptionNames,
  checkReadOptions,
  checkRunOptions,
  invalidOption,
} from '@ambit/core/internal';
import { AmbitError, type ReadOptions, type RunOptions } from 'ambit-uow';
import { checkPolicy, type Policy } from '../behaviours/authorization.js';
import type { Schema } from '../behaviours/validation.js';
import { classOf, HANDLES, metadataOf, type Provider } from '../container/providers.js';
import type { Call } from '../behaviours/behaviour.js';

/** What the built-in behaviours do for one handler, on top of the module's defaults. */
export interface PipelineOptions<Message = object>
  extends Omit<RunOptions, 'signal'>, Omit<ReadOptions, 'signal'> {
  /** A Standard Schema, as from Zod, Valibot or ArkType. The handler gets the message as it was sent. */
  readonly validate?: Schema;
  readonly authorize?: Policy<Message>;
  /** Makes a command take effect once for each key. With `undefined` it simply runs. */
  readonly idempotencyKey?: (command: Message) => string | undefined;
}

export const PIPELINE_OPTIONS = 'ambit:pipeline';

/**
 * Sets the options of a command handler or a query handler.
 *
 * @example
 * ```ts
 * @CommandHandler(Deposit)
 * @Pipeline<Deposit>({ authorize: ['teller'], retry: 5, idempotencyKey: ({ key }) => key })
 * class DepositHandler {}
 * ```
 */
export function Pipeline<Message = object>(options: PipelineOptions<Message>): ClassDecorator {
  return SetMetadata(PIPELINE_OPTIONS, options);
}

const DEFAULTABLE = {
  command: ['authorize', 'timeout', 'propagation', 'retry', 'group', 'isolation', 'lockTimeout'],
  query: ['authorize', 'timeout', 'snapshot', 'replica', 'readYourWrites'],
};
const PER_HANDLER = {
  command: ['name', 'validate', 'idempotencyKey'],
  query: ['name', 'validate'],
};

export function checkDefaults(kind: Call['kind'], options: PipelineOptions): void {
  checkOptionNames(options, DEFAULTABLE[kind]);
  checkPipelineOptions(kind, options);
}

export function checkPipelineOptions(kind: Call['kind'], options: PipelineOptions): void {
  checkOptionNames(options, [...DEFAULTABLE[kind], ...PER_HANDLER[kind]]);
  const { validate, authorize, idempotencyKey } = options;
  if (validate !== undefined && typeof validate?.['~standard']?.validate !== 'function') {
    throw invalidOption('validate', validate, 'a Standard Schema');
  }
  if (idempotencyKey !== undefined && typeof idempotencyKey !== 'function') {
    throw invalidOption('idempotencyKey', idempotencyKey, 'a function of the command');
  }
  checkPolicy(authorize);
  (kind === 'command' ? checkRunOptions : checkReadOptions)(scopeOptions(options));
}

/** Those of the options that are for `ambit.run` or `ambit.read`. */
export function scopeOptions(options: PipelineOptions): RunOptions & ReadOptions {
  const others = ['validate', 'authorize', 'idempotencyKey'];
  return Object.fromEntries(Object.entries(options).filter(([name]) => !others.includes(name)));
}

/** On any other provider the options would do nothing, and `authorize` would only seem to guard it. */
export function refuseStrayPipeline(provider: Provider): void {
  const has = (key: string): boolean => metadataOf(provider, key) !== undefined;
  if (!has(PIPELINE_OPTIONS) || has(HANDLES.command) || has(HANDLES.query)) return;
  const message = `${classOf(provider).name}: \`@Pipeline\` is for a \`@CommandHandler\` or a \`@QueryHandler\`.`;
  throw new AmbitError('INVALID_OPTION', message);
}
