const assert = require('node:assert/strict');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { buffer } = require('node:stream/consumers');

const ROOT_SPAN = 'the.whole.operation';

async function main() {
  // A trace is sent only once all of its spans have ended.
  const agent = createServer(async (request, response) => {
    const body = String(await buffer(request));
    response.end('{}');
    if (body.includes(ROOT_SPAN)) agent.emit('trace', body);
  });
  await once(agent.listen(0, '127.0.0.1'), 'listening');
  const { port } = agent.address();
  for (const name of Object.keys(process.env))
    if (/^(DD|OTEL)_/.test(name)) delete process.env[name];
  Object.assign(process.env, {
    DD_TRACE_AGENT_URL: `http://127.0.0.1:${port}`,
    DD_DOGSTATSD_HOST: '127.0.0.1',
    DD_DOGSTATSD_PORT: String(port),
    DD_AGENTLESS_ENABLED: 'false',
    DD_CRASHTRACKING_ENABLED: 'false',
    DD_FEATURE_FLAGS_ENABLED: 'false',
    DD_INSTRUMENTATION_TELEMETRY_ENABLED: 'false',
    DD_PROFILING_ENABLED: 'false',
    DD_REMOTE_CONFIGURATION_ENABLED: 'false',
    DD_RUNTIME_METRICS_ENABLED: 'false',
    DD_TRACE_GIT_METADATA_ENABLED: 'false',
    DD_TRACE_STARTUP_LOGS: 'false',
  });
  const tracer = require('dd-trace').init({ flushInterval: 0, dbmPropagationMode: 'full' });
  const sent = once(agent, 'trace', { signal: AbortSignal.timeout(60_000) });
  await require('./work.cjs')((work) => tracer.trace(ROOT_SPAN, work));
  const [trace] = await sent;
  for (const part of [/pg\.query/, /insert into "lamp"/i, /update "lamp"/i, /division by zero/])
    assert.match(trace, part);
  agent.close().closeAllConnections();
}

void main();
