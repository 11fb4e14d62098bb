import { AmbitError } from '../../base/ambit-error.js';
import { reporting } from '../../base/report.js';
import type { Runtime } from '../unit/runtime.js';
import type { OpenUnits } from './open-units.js';
import { endsWithin } from './within-time.js';

// The ms that an interrupted unit gets to roll back, or to finish a commit that is already on its way.
const GRACE = 5_000;

/** Waits for running scopes, interrupts those that run past the time-out, and closes the stores. */
export async function shutDown(runtime: Runtime, open: OpenUnits, timeout: number): Promise<void> {
  const { running, registry, warn } = runtime;
  const plugins = runtime.plugins.toReversed();
  const deadline = new AbortController();
  const stopping = plugins.map((plugin) =>
    reporting(warn, 'HOOK_FAILED', `${plugin.name} failed to stop`, () =>
      plugin.stop?.(deadline.signal),
    ),
  );
  const idle = Promise.all([running.close(), ...stopping]);
  if (!(await endsWithin(timeout, idle))) {
    const message = `\`close\` waited ${timeout} ms, then interrupted the scopes still running: ${running.evict()}.`;
    warn(new AmbitError('TIMEOUT', message));
    deadline.abort();
    await endsWithin(GRACE, idle);
  }
  await open.abandonAll();
  for (const plugin of plugins)
    await reporting(warn, 'HOOK_FAILED', `${plugin.name} failed to close`, () => plugin.close?.());
  const closed = await Promise.allSettled(registry.stores.map((store) => store.close()));
  for (const result of closed) if (result.status === 'rejected') throw result.reason;
}
