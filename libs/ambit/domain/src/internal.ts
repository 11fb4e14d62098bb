// What the other Ambit libraries build on. The package does not export it.
export { fold, inRange, matcher } from './specification/condition.js';
export type { Condition, Logic, RangeOperator, Search, Test } from './specification/condition.js';
export { compareDecimals, compareText, normalDecimal } from './specification/order.js';
export { loadedOnDemand } from './specification/read-path.js';
export { recorded, recorder } from './specification/recorder.js';
export { patternOf, searcher } from './specification/search.js';
export { conditionOf, specify } from './specification/specification.js';
