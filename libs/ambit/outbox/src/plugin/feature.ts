import { runtimeOf, type PluginHooks, type Runtime } from '@ambit/core/internal';
import { AmbitError, type Ambit, type Plugin } from 'ambit-uow';

/** The hooks of a plugin in one Ambit, and the object that its users call. */
export interface Feature<Api> extends Omit<PluginHooks, 'name' | 'start'> {
  readonly api: Api;
}

/** A plugin that keeps no state of its own, so that several Ambits can be given the same one. */
export function featurePlugin(
  name: string,
  open: (runtime: Runtime) => Promise<Feature<unknown>>,
): Plugin {
  const plugin: PluginHooks = {
    name,
    start: async (runtime) => {
      if (find(runtime, name)) {
        throw new AmbitError('INVALID_OPTION', `\`plugins\` has ${name}() twice. Keep one.`);
      }
      await runtime.install({ ...(await open(runtime)), name });
    },
  };
  return plugin;
}

export function apiOf<Api>(ambit: Ambit, name: string): Api {
  const feature = find(runtimeOf(ambit), name);
  if (feature) return feature.api as Api;
  throw new AmbitError(
    'INVALID_OPTION',
    `This Ambit has no ${name}. Add \`${name}()\` to its \`plugins\`.`,
  );
}

function find({ plugins }: Runtime, name: string): Feature<unknown> | undefined {
  return plugins.find((plugin) => plugin.name === name && 'api' in plugin) as
    Feature<unknown> | undefined;
}
