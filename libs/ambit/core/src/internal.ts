// What the other Ambit libraries build on. The package does not export it.
export { staleAggregate } from './errors/conflict.js';
export type { Interrupt } from './scope/interrupt.js';
export { currentScopeState } from './scope/propagate.js';
export { outsideScope } from './scope/scope.js';
export { bindAmbit, unitOfWorkOptions } from './scope/unit-of-work-decorator.js';
export { checkOptionNames, checkWhole, invalidOption } from './scope/validate-options.js';
export { identityOf, idOf, joinKey, show } from './store/identity.js';
export { at } from './store/model.js';
export type * from './store/model.js';
export type * from './store/store.js';
export { isObject, isPlain } from './track/entity-graph.js';
