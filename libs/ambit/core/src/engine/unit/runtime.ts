import type { Ambit, AmbitOptions } from '../../api/ambit.js';
import { Alarms } from '../diagnostics/alarms.js';
import { AmbitError } from '../../base/ambit-error.js';
import { Subscriptions } from '../events/subscriptions.js';
import { hasCascades } from '../../track/cascade.js';
import type { PluginHooks, Tracing } from './plugin.js';
import { processWide } from '../../base/process-wide.js';
import { ReadSide } from '../../query/read-side.js';
import { show } from '../../model/identity.js';
import type { Registry } from '../../port/registry.js';
import { Gate } from './running-scopes.js';

const runtimes = processWide('runtimes', () => new WeakMap<Ambit, Runtime>());

/** What the scopes of one Ambit share. */
export class Runtime {
  readonly strict: boolean;
  /** Whether any mapping has a relation that adds its target. */
  readonly cascades: boolean;
  readonly gate: Gate;
  readonly alarms: Alarms;
  readonly readSide: ReadSide;
  readonly subscriptions = new Subscriptions();
  readonly plugins: PluginHooks[] = [];
  tracing: Tracing | undefined;

  constructor(
    readonly ambit: Ambit,
    readonly registry: Registry,
    readonly warn: (warning: AmbitError) => void,
    options: AmbitOptions,
  ) {
    this.strict = options.strict ?? false;
    this.cascades = registry.stores.some(({ models }) => models.some(hasCascades));
    this.gate = new Gate(ambit);
    this.alarms = new Alarms(options.warnAfter);
    this.readSide = new ReadSide(options, registry, warn);
    runtimes.set(ambit, this);
  }

  /** Adds a plugin at once, and starts it. If that fails, it is taken out again. */
  async install(plugin: PluginHooks): Promise<void> {
    this.plugins.push(plugin);
    try {
      await plugin.start?.(this);
    } catch (error) {
      this.plugins.splice(this.plugins.indexOf(plugin), 1);
      throw error;
    }
  }
}

export function runtimeOf(ambit: Ambit): Runtime {
  const runtime = runtimes.get(ambit);
  if (runtime) return runtime;
  throw new AmbitError(
    'INVALID_OPTION',
    `Expected the Ambit that \`await createAmbit(…)\` gives, not ${show(ambit)}.`,
  );
}
