const assert = require('node:assert/strict');
const api = require('@opentelemetry/api');
const { AsyncLocalStorageContextManager } = require('@opentelemetry/context-async-hooks');
const { PgInstrumentation } = require('@opentelemetry/instrumentation-pg');
const { BasicTracerProvider } = require('@opentelemetry/sdk-trace-base');

async function main() {
  const spans = [];
  const keeper = { onStart: (span) => spans.push(span), onEnd: () => undefined };
  api.context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  api.trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [keeper] }));
  new PgInstrumentation({ addSqlCommenterCommentToQueries: true, requireParentSpan: true });

  const { openTelemetry } = require('ambit-uow');
  const traced = (work) =>
    api.trace
      .getTracer('app')
      .startActiveSpan('request', (span) => work().finally(() => span.end()));
  await require('./work.cjs')(traced, [openTelemetry(api)]);

  const namesOf = (some) => some.map(({ name }) => name);
  assert.deepEqual(namesOf(spans.filter(({ ended }) => !ended)), []);
  const { hostname, port, pathname } = new URL(process.env.DATABASE_URL);
  for (const prefix of ['pg.query', 'round trip']) {
    const find = (text) =>
      spans.find(
        ({ name, attributes }) => name.startsWith(prefix) && text.test(attributes['db.query.text']),
      );
    const { attributes } = find(/update "lamp"[^]*COMMIT/i);
    assert.deepEqual(
      ['db.system.name', 'db.namespace', 'server.address', 'server.port'].map(
        (key) => attributes[key],
      ),
      ['postgresql', pathname.slice(1), hostname, Number(port || 5432)],
    );
    assert.equal(find(/1 \/ 0/).status.code, api.SpanStatusCode.ERROR);
  }
}

void main();
