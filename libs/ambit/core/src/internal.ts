// What the other Ambit libraries build on. The package does not export it.
export {
  checkOneOf,
  checkOptionNames,
  checkReadOptions,
  checkRunOptions,
  checkWhole,
  invalidOption,
} from './api/validate-options.js';
export { ASYNC_DISPOSE } from './base/async-dispose.js';
export { Interrupt } from './base/interrupt.js';
export { isObject, isPlain } from './base/objects.js';
export { messageOf, reporting } from './base/report.js';
export { show } from './base/show.js';
export { describeRow, givenTwice } from './diff/upsert-rows.js';
export { asJson } from './detached/values.js';
export type { RaisedEvent } from './engine/events/unit-events.js';
export { listening } from './engine/load/listening.js';
export { QueryHost } from './engine/repository/query-host.js';
export type { Query } from './engine/repository/query-host.js';
export { followUp } from './engine/run/follow-up.js';
export { currentScopeState, currentUnit } from './engine/run/propagate.js';
export { ambientRequest, ambientScope, detached, outsideScope } from './engine/unit/ambient.js';
export type { Context } from './engine/unit/context.js';
export type { PluginHooks, Tracing } from './engine/unit/plugin.js';
export { runtimeOf } from './engine/unit/runtime.js';
export type { Runtime } from './engine/unit/runtime.js';
export type { UnitContext } from './engine/unit/unit-context.js';
export {
  bindAmbit,
  unitOfWorkOptions,
  unitOfWorkStubs,
} from './features/decorator/unit-of-work-decorator.js';
export type { ChangeView, EntryView, Operation, Summary } from './features/inspector/operation.js';
export type * from './model/expression.js';
export { identityOf, identityOfEntity, joinKey, keyOfId } from './model/identity.js';
export { classNameOf, unmerged } from './model/merged-class.js';
export { at, mapped, NONE } from './model/model.js';
export type * from './model/model.js';
export { holderOf, targetOf } from './model/predicate.js';
export type * from './model/predicate.js';
export type { RelationJoin } from './model/relation.js';
export { RETRY_ADVICE, staleAggregate, staleEdit } from './port/conflict.js';
export { claimsOf, lockTimedOut } from './port/named-lock.js';
export type { NamedLock } from './port/named-lock.js';
export type * from './port/set-write.js';
export type { SharedSession } from './port/shared-session.js';
export type * from './port/store.js';
export type { UniqueKey } from './port/unique-key.js';
export { fieldAt, propertyAt } from './query/bind-field.js';
export { jsonPathAt } from './query/bind-json.js';
export { declaredOrderOf } from './query/enum-order.js';
export { bind, sortsOf } from './query/bind.js';
export { isKindOf, rowComparator, rowMatcher, selectRows } from './query/evaluate.js';
export type { Join } from './query/evaluate.js';
export { mappedPath } from './query/getters.js';
export { invalidCursor, invalidQuery, unknownField } from './query/invalid-query.js';
export { rootOf } from './query/pending.js';
export { ALWAYS, visible } from './query/relations.js';
export { orderOfType, valueOrderOf } from './query/value-order.js';
export { compile } from './track/compile.js';
export { pullEvents } from './track/recorded-events.js';
export { lazyProperty } from './track/lazy.js';
export { holdersOf } from './track/entity-graph.js';
export { hydrate } from './track/hydrate.js';
export { stubOf } from './track/stubs.js';
export type { Hydrated } from './track/hydrate.js';
export { freezeAggregate, freezeData } from './track/freeze.js';
