export { AmbitModule } from './module/ambit.module.js';
export type { AmbitModuleAsyncOptions, AmbitModuleOptions, BusOptions } from './module/options.js';
export { AMBIT, InjectAmbit } from './module/tokens.js';
export type { AdapterBinding, AggregateBinding, Binding } from './repositories/binding.js';
export { RepositoryAdapter } from './repositories/repository-adapter.js';
