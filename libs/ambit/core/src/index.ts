export type { Ambit, AmbitOptions } from './api/ambit.js';
export type {
  Isolation,
  OpenOptions,
  Propagation,
  ReadOptions,
  RetryPolicy,
  RunOptions,
} from './api/options.js';
export type { Change, Class, DatabaseAccess, OpenUnit, Unit } from './api/unit.js';
export { createAmbit } from './create-ambit.js';
export { AmbitError } from './errors/ambit-error.js';
export type { AmbitErrorCode } from './errors/ambit-error.js';
export { UnitOfWork } from './scope/unit-of-work-decorator.js';
export type { UnitOfWorkOptions } from './scope/unit-of-work-decorator.js';
export type { Database } from './store/store.js';
