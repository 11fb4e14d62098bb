import type { Plugin } from '../../api/ambit.js';
import type { TimelineEntry, TimelineUnit } from '../../api/timeline.js';
import { checkOptionNames, invalidOption } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { messageOf } from '../../base/report.js';
import { codeOf } from '../../engine/diagnostics/timeline.js';
import type { Context } from '../../engine/unit/context.js';
import type { PluginHooks, TracedMessage, Tracing } from '../../engine/unit/plugin.js';
import type { Runtime } from '../../engine/unit/runtime.js';
import { createInstruments, type Instruments } from './instruments.js';
import type { Attributes, OpenTelemetryApi, Span, Tracer } from './open-telemetry-api.js';

export interface OpenTelemetryOptions {
  /** Also records the tenant, the user's id and errors' messages. Default `false`. */
  readonly values?: boolean;
}

type Entry<Type> = Extract<TimelineEntry, { type: Type }>;

const KIND = { internal: 0, client: 2, consumer: 4 };
const ERROR_STATUS = 2;
// A socket's codes, such as EPIPE, have no digit.
const SQL_STATE = /^(?=.*\d)[\dA-Z]{5}$/;
const MAX_QUERY_TEXT = 4_096;

/** Records spans and metrics. Give it `import * as api from '@opentelemetry/api'`. */
export function openTelemetry(api: OpenTelemetryApi, options: OpenTelemetryOptions = {}): Plugin {
  checkOptionNames(options, ['values']);
  if (typeof api?.trace?.getTracer !== 'function')
    throw invalidOption('api', api, "the module: `import * as api from '@opentelemetry/api'`");
  return new Telemetry(api, options.values ?? false);
}

class Telemetry implements PluginHooks, Tracing {
  readonly name = 'openTelemetry';
  private readonly units = new WeakMap<TimelineUnit, { span: Span; context: unknown }>();
  private readonly tracer: Tracer;
  private instruments!: Instruments;

  constructor(
    private readonly api: OpenTelemetryApi,
    private readonly values: boolean,
  ) {
    this.tracer = api.trace.getTracer('ambit-uow');
  }

  start(runtime: Runtime): void {
    // Unlike a tracer, a meter that was got before the SDK was registered stays mute.
    this.instruments = createInstruments(this.api.metrics.getMeter('ambit-uow'));
    runtime.tracing = this;
  }

  around<T>({ timeline }: Context, work: () => T): T {
    const traced = timeline && this.units.get(timeline.unit);
    return traced ? this.api.context.with(traced.context, work) : work();
  }

  inject(): Record<string, string> {
    const carrier = {};
    this.api.propagation.inject(this.api.context.active(), carrier);
    return carrier;
  }

  async span<T>({ kind, name, parent }: TracedMessage, work: () => Promise<T>): Promise<T> {
    const { context, propagation, trace } = this.api;
    const outer = parent ? propagation.extract(context.active(), parent) : context.active();
    const attributes: Attributes = { 'ambit.kind': kind, 'ambit.name': name };
    const options = { kind: kind === 'message' ? KIND.consumer : KIND.internal, attributes };
    const span = this.tracer.startSpan(`${kind} ${name}`, options, outer);
    const began = performance.now();
    let failure: Attributes = {};
    try {
      return await context.with(trace.setSpan(outer, span), work);
    } catch (error) {
      failure = this.fail(span, codeOf(error), error);
      throw error;
    } finally {
      span.end();
      const seconds = (performance.now() - began) / 1_000;
      this.instruments.message.record(seconds, { ...attributes, ...failure });
    }
  }

  observe(entry: TimelineEntry): void {
    const { instruments } = this;
    const { unit } = entry;
    const named = unit.name === undefined ? {} : { 'ambit.name': unit.name };
    if (entry.type === 'begin') return this.begin(unit, named);
    const traced = this.units.get(unit);
    if (!traced) return;
    switch (entry.type) {
      case 'round-trip':
        return this.roundTrip(entry, traced.context);
      case 'end':
        return this.end(entry, traced.span, named);
      case 'retry':
        return instruments.retries.add(1, named);
      case 'pool-wait':
        traced.span.addEvent('pool wait', { 'ambit.wait_ms': entry.ms });
        return instruments.poolWait.record(entry.ms / 1_000, { 'ambit.database': entry.database });
      case 'warning':
        traced.span.addEvent('warning', { 'ambit.code': entry.code });
        return instruments.warnings.add(1, { ...named, 'ambit.code': entry.code });
      case 'event':
        traced.span.addEvent('event', { 'ambit.event': entry.name });
    }
  }

  private begin(unit: TimelineUnit, named: Attributes): void {
    const { context, trace } = this.api;
    const title = [unit.kind === 'write' ? 'unit' : 'read', unit.name].filter(Boolean).join(' ');
    const attributes = {
      ...named,
      'ambit.attempt': unit.attempt,
      'ambit.isolation': unit.isolation,
    };
    const span = this.tracer.startSpan(title, { attributes });
    this.units.set(unit, { span, context: trace.setSpan(context.active(), span) });
  }

  private roundTrip(entry: Entry<'round-trip'>, parent: unknown): void {
    const { database, server, statements, ms, failure } = entry;
    const where = { 'ambit.database': database };
    const attributes = {
      ...where,
      'db.system.name': 'postgresql',
      'db.namespace': server?.namespace,
      'server.address': server?.address,
      'server.port': server?.port,
      'db.operation.batch.size': statements.length > 1 ? statements.length : undefined,
      'db.response.status_code': failure && SQL_STATE.test(failure) ? failure : undefined,
      'db.query.text': statements.slice(0, 100).join(';\n').slice(0, MAX_QUERY_TEXT),
      'ambit.statements': statements.length,
    };
    const options = { kind: KIND.client, attributes, startTime: Date.now() - ms };
    const span = this.tracer.startSpan(`round trip ${database}`, options, parent);
    const failed = failure ? this.fail(span, failure, undefined) : {};
    span.end();
    this.instruments.roundTrip.record(ms / 1_000, { ...where, ...failed });
    this.instruments.statements.add(statements.length, where);
  }

  private end({ outcome, ms, failure, values }: Entry<'end'>, span: Span, named: Attributes): void {
    const { tenant, user, error } = values();
    const failed = failure ? this.fail(span, failure, error) : {};
    span.setAttributes({ 'ambit.outcome': outcome });
    if (this.values) span.setAttributes({ 'ambit.tenant': tenant, 'enduser.id': user });
    span.end();
    this.instruments.unit.record(ms / 1_000, { ...named, ...failed, 'ambit.outcome': outcome });
    const cause = failure === 'ROLLBACK_ONLY' ? (error as Error).cause : error;
    if (!(cause instanceof AmbitError) || cause.code !== 'CONFLICT') return;
    const aggregate = cause.aggregate ? { 'ambit.aggregate': cause.aggregate } : {};
    this.instruments.conflicts.add(1, { ...named, ...aggregate, 'ambit.reason': cause.reason });
  }

  private fail(span: Span, code: string | undefined, error: unknown): Attributes {
    const failure = { 'error.type': code ?? 'Error' };
    span.setAttributes(failure);
    const message = this.values && error ? messageOf(error) : failure['error.type'];
    span.setStatus({ code: ERROR_STATUS, message });
    return failure;
  }
}
