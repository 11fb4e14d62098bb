import { runtimeOf } from '@ambit/core/internal';
import type { Ambit } from 'ambit-uow';
import type { Call } from '../pipeline/behaviour.js';
import type { Step } from '../pipeline/step.js';

/** A span for each message, if the Ambit has the OpenTelemetry plugin. */
export function tracing(ambit: Ambit, kind: Call['kind'], name: string): Step {
  const tracer = runtimeOf(ambit).tracing;
  if (!tracer) return (next) => next;
  return (next) => (message, lease) =>
    tracer.span({ kind, name }, async () => next(message, lease));
}
