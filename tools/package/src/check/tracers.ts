import { step } from '@tools/checks';
import { createTestDatabase } from '@tools/postgres/server';
import type { Consumer } from './consumer.js';
import { STORE } from './versions.js';

// They are large, so they stay out of the workspace's manifest.
const TRACERS = ['dd-trace@5.138.0', '@opentelemetry/instrumentation-pg@0.76.0'];
const SDK = ['api', 'context-async-hooks', 'sdk-trace-base'].map(
  (name) => `@opentelemetry/${name}`,
);

/** Runs the package under the real tracers, which export only to the process itself. It needs a server. */
export async function checkTracers(user: Consumer, tarball: string): Promise<void> {
  if (!process.env['TEST_DATABASE_URL']) return;
  await step('installs beside the tracers', () =>
    user.install('--ignore-scripts', tarball, ...STORE, ...TRACERS, ...SDK),
  );
  for (const tracer of ['datadog', 'open-telemetry']) {
    const { url } = await createTestDatabase();
    await step(`shows its statements in spans that end, under ${tracer}`, () =>
      user.run('node', [`tracers/${tracer}.cjs`], { DATABASE_URL: url }),
    );
  }
}
