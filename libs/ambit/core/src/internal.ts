// What the other Ambit libraries build on. The package does not export it.
export { staleAggregate } from './errors/conflict.js';
export { messageOf, reporting } from './errors/report.js';
export type { RaisedEvent } from './events/unit-events.js';
export type { PluginHooks, Tracing } from './plugin/plugin.js';
export { ASYNC_DISPOSE } from './scope/async-dispose.js';
export type { Context } from './scope/context.js';
export { followUp } from './scope/follow-up.js';
export type { Interrupt } from './scope/interrupt.js';
export { currentScopeState, currentUnit } from './scope/propagate.js';
export { runtimeOf } from './scope/runtime.js';
export type { Runtime } from './scope/runtime.js';
export { ambientRequest, ambientScope, detached, outsideScope } from './scope/scope.js';
export { bindAmbit, unitOfWorkOptions } from './scope/unit-of-work-decorator.js';
export {
  checkOneOf,
  checkOptionNames,
  checkReadOptions,
  checkRunOptions,
  checkWhole,
  invalidOption,
} from './scope/validate-options.js';
export { identityOf, identityOfEntity, joinKey, keyOfId, show } from './store/identity.js';
export { classNameOf, unmerged } from './store/merged-class.js';
export { at, mapped, NONE } from './store/model.js';
export type * from './store/model.js';
export type * from './store/store.js';
export { isObject, isPlain } from './track/entity-graph.js';
export type { UnitOfWork } from './unit/unit-of-work.js';
export * from './read-side-internal.js';
