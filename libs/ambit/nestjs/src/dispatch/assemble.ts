import type { AsyncContext } from '@nestjs/cqrs';
import { messageOf, runtimeOf } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { IS_CQRS_10 } from '../container/cqrs-version.js';
import { classOf, type Provider } from '../container/providers.js';
import { ScopedHandlers, type Host } from './request-scoped.js';
import type { Dispatch, Middleware } from './middleware.js';

/** A whole pipeline, as a bus calls it. */
export type BusHandler = (message: object, context?: AsyncContext) => Promise<unknown>;

/** Joins steps, outermost first, to a call of the handler. */
export function assemble<Handler extends object>(
  host: Host,
  provider: Provider,
  steps: readonly Middleware[],
  call: (handler: Handler, message: object) => unknown,
): BusHandler {
  const through = (last: Dispatch): Dispatch => steps.reduceRight((next, step) => step(next), last);
  if (provider.isDependencyTreeStatic()) {
    const dispatch = through(async (message) => call(provider.instance as Handler, message));
    return async (message) => dispatch(message);
  }
  if (IS_CQRS_10) {
    const message = `${classOf(provider).name} is request-scoped, which needs @nestjs/cqrs 11 or newer. That version also runs on Nest 10.`;
    throw new AmbitError('INVALID_OPTION', message);
  }
  const dispatch = through(async (message, scoped) =>
    call(await (scoped as ScopedHandlers).handler<Handler>(), message),
  );
  const report = (cause: unknown): void => {
    const message = `A provider of ${classOf(provider).name} could not be disposed of: ${messageOf(cause)}`;
    runtimeOf(host.ambit).warn(new AmbitError('DISPOSE_FAILED', message, { cause }));
  };
  return async (message, context) => {
    const scoped = new ScopedHandlers(host, provider, message, context);
    try {
      return await dispatch(message, scoped);
    } finally {
      await scoped.release(report);
    }
  };
}
