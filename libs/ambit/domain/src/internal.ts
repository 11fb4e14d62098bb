// What the other Ambit libraries build on. The package does not export it.
export { processWide } from './process-wide.js';
export { fold, inRange, matcher } from './specification/condition.js';
export type {
  Condition,
  Logic,
  PropertyPath,
  RangeOperator,
  Search,
  Test,
} from './specification/condition.js';
export {
  ARRAY_INDEX,
  asJson,
  compareJson,
  jsonAt,
  jsonMatcher,
  jsonTypeOf,
  keysOf,
  MAX_NUMBER_TEXT,
  NUMBER_TEXT,
} from './specification/json.js';
export { compareDecimals, compareText, normalDecimal } from './specification/order.js';
export { loadedOnDemand, mappedColumns } from './specification/read-path.js';
export type { ColumnRules } from './specification/read-path.js';
export { recorded, recorder } from './specification/recorder.js';
export { patternOf, searcher } from './specification/search.js';
export { conditionOf, specify, warnOfDropped } from './specification/specification.js';
export { queryWarnings, warnOfQuery } from './specification/warnings.js';
