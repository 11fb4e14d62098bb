import { refusal } from '../refusal.js';
import type { Condition, PropertyPath } from './condition.js';
import { markingDropped, noteMade, noteUsed } from './dropped.js';
import type { Criteria } from './fields.js';
import { flatten } from './flatten.js';
import { conditionOfCall, not } from './operators.js';
import { recorded, recorder } from './recorder.js';
import { objectMatcher } from './satisfies.js';
import { warnOfQuery } from './warnings.js';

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
  return specify(
    join(
      'and',
      criteria.map((each) => treeOf(each)),
    ),
  );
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
  return specify(
    join(
      'or',
      criteria.map((each) => treeOf(each)),
    ),
  );
}

/**
 * The condition inside criteria that a caller gave. It warns if they dropped a test.
 * @param options.argument What a function gets after the fields.
 * @param options.onDropped Takes the warning instead, for a caller that gives it later.
 */
export function conditionOf(
  criteria: unknown,
  options: { argument?: unknown; onDropped?(warning: string): void } = {},
): Condition {
  const tree = 'argument' in options ? treeOf(criteria, options.argument) : treeOf(criteria);
  return flatten(tree, options.onDropped ?? warnOfDropped);
}

export function warnOfDropped(warning: string): void {
  warnOfQuery('DROPPED_CONDITION', warning);
}

/** The condition as it was built. Flattening at each `or` would make a long chain quadratic. */
function treeOf(criteria: unknown, ...rest: unknown[]): Condition {
  if (typeof criteria !== 'function' || recorded(criteria)) return take(criteria);
  const tested = new Set<string>();
  return markingDropped(criteria, tested, () => take(criteria(fields(tested), ...rest)));
}

function take(made: unknown): Condition {
  const condition = (made as { [CONDITION]?: Condition } | undefined)?.[CONDITION];
  if (!condition) {
    throw refusal(
      'INVALID_QUERY',
      `Expected a specification, such as \`(order) => order.status.eq('placed')\`, but got ` +
        `${recorded(made) ? 'a field with no test' : made === null ? 'null' : typeof made}.`,
    );
  }
  noteUsed(made as object);
  return condition;
}

function fields(tested: Set<string>): unknown {
  const origin = {};
  const test = (field: PropertyPath, method: string, args: unknown[], numeric = false): unknown => {
    if (method === 'asNumber') return recorder((_, next, rest) => test(field, next, rest, true));
    const operand = recorded(args[0]);
    const other = operand?.origin === origin ? operand : undefined;
    const inner = (): Condition =>
      args.length === 0 && method !== 'every' ? join('and', []) : treeOf(args[0]);
    const { path, names } = field;
    return specify(conditionOfCall(method, { path, names, args, numeric, other, inner }));
  };
  return recorder((path, method, args, names) => {
    tested.add(names[0] ?? '');
    return test({ path, names }, method, args);
  }, origin);
}

export function specify<T>(condition: Condition): Specification<T> {
  let matches: ((candidate: unknown) => boolean) | undefined;
  const specification: Specification<T> = {
    and: (other) => specify(join('and', [take(specification), treeOf(other)])),
    or: (other) => specify(join('or', [take(specification), treeOf(other)])),
    not: () => specify(opposite(take(specification))),
    isSatisfiedBy: (candidate) =>
      (matches ??= objectMatcher(conditionOf(specification)))(candidate),
  };
  noteMade(specification, condition);
  return Object.freeze(Object.assign(specification, { [CONDITION]: condition }));
}

function opposite(condition: Condition): Condition {
  return condition.kind === 'not' ? condition.part : not(condition);
}

function join(kind: 'and' | 'or', parts: readonly Condition[]): Condition {
  return { kind, parts };
}
