import { runtimeOf } from '@ambit/core/internal';
import type { Ambit } from 'ambit-uow';
import type { Call } from './behaviour.js';
import type { Middleware } from '../dispatch/middleware.js';

/** A span for each message, if the Ambit has the OpenTelemetry plugin. */
export function tracing(ambit: Ambit, kind: Call['kind'], name: string): Middleware {
  const tracer = runtimeOf(ambit).tracing;
  if (!tracer) return (next) => next;
  return (next) => (message, scoped) =>
    tracer.span({ kind, name }, async () => next(message, scoped));
}
