// What the other Ambit libraries build on. The package does not export it.
export { staleAggregate } from './port/conflict.js';
export { messageOf, reporting } from './base/report.js';
export type { RaisedEvent } from './engine/events/unit-events.js';
export type { PluginHooks, Tracing } from './engine/unit/plugin.js';
export { ASYNC_DISPOSE } from './base/async-dispose.js';
export type { Context } from './engine/unit/context.js';
export { followUp } from './engine/run/follow-up.js';
export type { Interrupt } from './base/interrupt.js';
export { currentScopeState, currentUnit } from './engine/run/propagate.js';
export { runtimeOf } from './engine/unit/runtime.js';
export type { Runtime } from './engine/unit/runtime.js';
export { ambientRequest, ambientScope, detached, outsideScope } from './engine/unit/scope.js';
export { bindAmbit, unitOfWorkOptions } from './features/decorator/unit-of-work-decorator.js';
export {
  checkOneOf,
  checkOptionNames,
  checkReadOptions,
  checkRunOptions,
  checkWhole,
  invalidOption,
} from './api/validate-options.js';
export { identityOf, identityOfEntity, joinKey, keyOfId, show } from './model/identity.js';
export { classNameOf, unmerged } from './model/merged-class.js';
export { at, mapped, NONE } from './model/model.js';
export type * from './model/model.js';
export type * from './port/store.js';
export { compile } from './track/compile.js';
export { isObject, isPlain } from './track/entity-graph.js';
export type { UnitOfWork } from './engine/unit/unit-context.js';
export * from './read-side-internal.js';
