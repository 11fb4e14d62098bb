import { refusal } from '../refusal.js';
import type { Condition } from './condition.js';
import type { Criteria } from './fields.js';
import { flatten } from './flatten.js';
import { conditionOfCall, not } from './operators.js';
import { recorded, recorder } from './recorder.js';
import { objectMatcher } from './satisfies.js';

const CONDITION = Symbol.for('ambit.condition');

/** A rule about a `T`, which a repository or a projection runs as SQL. Make one with `where`. */
export interface Specification<in T> {
  and<Other extends T = T>(other: Criteria<Other>): Specification<Other>;
  or<Other extends T = T>(other: Criteria<Other>): Specification<Other>;
  not(): Specification<T>;
  readonly isSatisfiedBy: (candidate: T) => boolean;
}

/**
 * Makes a specification, which runs as SQL or on objects.
 *
 * @example
 * ```ts
 * const placed = where<Order>((order) => order.status.eq('placed'));
 * await orders.matching(placed.and((order) => order.total.gt(100)));
 * placed.isSatisfiedBy(order);
 * ```
 */
export function where<T>(criteria: Criteria<T>): Specification<T> {
  return specify(treeOf(criteria));
}

/**
 * Met when each of the criteria is. With none, everything meets it.
 *
 * @example
 * ```ts
 * const late = allOf<Order>(placed, (order) => order.dueAt.lt(new Date()));
 * ```
 */
export function allOf<T>(...criteria: readonly Criteria<T>[]): Specification<T> {
  return specify(join('and', criteria.map(treeOf)));
}

/**
 * Met when one of the criteria is. With none, nothing meets it.
 *
 * @example
 * ```ts
 * const closed = anyOf<Order>(shipped, cancelled);
 * ```
 */
export function anyOf<T>(...criteria: readonly Criteria<T>[]): Specification<T> {
  return specify(join('or', criteria.map(treeOf)));
}

/** The condition inside criteria that a caller gave. */
export function conditionOf(criteria: unknown): Condition {
  return flatten(treeOf(criteria));
}

/** The condition as it was built. Flattening at each `or` would make a long chain quadratic. */
function treeOf(criteria: unknown): Condition {
  const made: unknown =
    typeof criteria === 'function' && !recorded(criteria) ? criteria(fields()) : criteria;
  const condition = (made as { [CONDITION]?: Condition } | undefined)?.[CONDITION];
  if (condition) return condition;
  throw refusal(
    'INVALID_QUERY',
    `Expected a specification, such as \`(order) => order.status.eq('placed')\`, but got ` +
      `${recorded(made) ? 'a field with no test' : made === null ? 'null' : typeof made}.`,
  );
}

function fields(): unknown {
  const origin = {};
  const test = (path: string, method: string, args: unknown[], numeric = false): unknown => {
    if (method === 'asNumber') return recorder((_, next, rest) => test(path, next, rest, true));
    const operand = recorded(args[0]);
    const other = operand?.origin === origin ? operand.path : undefined;
    const inner = (): Condition =>
      args.length === 0 && method !== 'every' ? join('and', []) : treeOf(args[0]);
    return specify(conditionOfCall(method, { path, args, numeric, other, inner }));
  };
  return recorder(test, origin);
}

export function specify<T>(condition: Condition): Specification<T> {
  let matches: ((candidate: unknown) => boolean) | undefined;
  const specification: Specification<T> = {
    and: (other) => specify(join('and', [condition, treeOf(other)])),
    or: (other) => specify(join('or', [condition, treeOf(other)])),
    not: () => specify(condition.kind === 'not' ? condition.part : not(condition)),
    isSatisfiedBy: (candidate) => (matches ??= objectMatcher(flatten(condition)))(candidate),
  };
  return Object.freeze(Object.assign(specification, { [CONDITION]: condition }));
}

function join(kind: 'and' | 'or', parts: readonly Condition[]): Condition {
  return { kind, parts };
}
