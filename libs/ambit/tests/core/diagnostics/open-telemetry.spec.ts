import { runtimeOf } from '@ambit/core/internal';
import { failureOf, sqlKind, useStore } from '@ambit/testing/stores';
import * as api from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { itOnServer } from '@tools/postgres';
import { openTelemetry } from 'ambit-uow';
import { Account, entities } from '../lifetime/bank.js';

class Reader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

const exporter = new InMemorySpanExporter();
const reader = new Reader();
api.context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
api.propagation.setGlobalPropagator(new W3CTraceContextPropagator());
api.trace.setGlobalTracerProvider(
  new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
);
api.metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));

const pool = sqlKind === 'postgres' ? { poolSize: 1 } : {};
const db = useStore(sqlKind, { entities, ...pool, ambit: { plugins: [openTelemetry(api)] } });
const accounts = () => db.ambit.repository(Account);
const tracing = () => runtimeOf(db.ambit).tracing!;

/** Each span as its name, after those of its ancestors. */
function paths() {
  const spans = exporter.getFinishedSpans();
  const pathOf = (span: any): string => {
    const parent = spans.find(
      (other) => other.spanContext().spanId === span.parentSpanContext?.spanId,
    );
    return parent ? `${pathOf(parent)} > ${span.name}` : span.name;
  };
  return spans.map(pathOf);
}

async function points(name: string) {
  const [{ metrics }] = (await reader.collect()).resourceMetrics.scopeMetrics;
  return metrics.find(({ descriptor }) => descriptor.name === name)?.dataPoints;
}

beforeEach(async () => {
  await db.sql("insert into accounts values ('private-id', 0)");
  exporter.reset();
});

it("nests a command, its unit, its round trips and the application's own spans", async () => {
  const work = async () => {
    (await accounts().get('private-id')).deposit(1);
    api.trace.getTracer('app').startSpan('call carrier').end();
  };
  await tracing().span({ kind: 'command', name: 'Pay' }, () => db.ambit.run(work, { name: 'Pay' }));
  expect(paths()).toEqual([
    'command Pay > unit Pay > round trip main',
    'command Pay > unit Pay > call carrier',
    'command Pay > unit Pay > round trip main',
    'command Pay > unit Pay',
    'command Pay',
  ]);
  expect(exporter.getFinishedSpans()[2].attributes['db.query.text']).toMatch(/update[^]*COMMIT/i);
  expect(await points('ambit.message.duration')).toMatchObject([{ value: { count: 1 } }]);
});

it('continues a trace in the message that it caused', async () => {
  const parent = await db.ambit.run(() => tracing().inject(), { name: 'Pay' });
  await tracing().span({ kind: 'message', name: 'Paid', parent }, async () => undefined);
  expect(paths()).toContain('unit Pay > message Paid');
});

it('marks a failure by its code, and records no value', async () => {
  const clash = () => db.ambit.run(() => accounts().add(new Account('private-id')));
  await failureOf(db.ambit.request(clash, { tenant: 'private-tenant' }));
  const spans = exporter
    .getFinishedSpans()
    .map(({ attributes, status, events }) => ({ attributes, status, events }));
  expect(spans.at(-1)).toMatchObject({
    attributes: { 'error.type': 'CONSTRAINT', 'ambit.outcome': 'rolled-back' },
    status: { code: api.SpanStatusCode.ERROR },
  });
  expect(JSON.stringify(spans)).not.toContain('private-');
});

it('counts conflicts and retries', async () => {
  let attempt = 0;
  const work = async () => {
    (await accounts().get('private-id')).deposit(1);
    if (++attempt === 1) await db.sql('update accounts set balance = 50');
  };
  await db.ambit.run(work, { name: 'Race', retry: 1 });
  expect(await points('ambit.conflicts')).toMatchObject([
    { value: 1, attributes: { 'ambit.aggregate': 'Account', 'ambit.reason': 'version' } },
  ]);
  expect(await points('ambit.retries')).toMatchObject([
    { value: 1, attributes: { 'ambit.name': 'Race' } },
  ]);
});

itOnServer('measures a wait for a connection', async () => {
  const holder = db.ambit.open();
  await holder.run((uow) => uow.sql('select 1'));
  const waiting = db.ambit.read(() => accounts().get('private-id'));
  await new Promise(setImmediate);
  await holder.rollback();
  await waiting;
  expect(await points('ambit.pool.wait')).toMatchObject([
    { attributes: { 'ambit.database': 'main' } },
  ]);
});

itOnServer('gives a round trip the attributes of the conventions for databases', async () => {
  await failureOf(db.ambit.read((uow) => uow.sql('select 1 / 0')));
  const { hostname, port, pathname } = new URL(db.url);
  expect(exporter.getFinishedSpans()[0].attributes).toMatchObject({
    'db.system.name': 'postgresql',
    'db.namespace': pathname.slice(1),
    'server.address': hostname,
    'server.port': Number(port || 5432),
    'db.operation.batch.size': 3,
    'db.response.status_code': '22012',
  });
});
