export type RangeOperator = '<' | '<=' | '>' | '>=';

/** Text to look for, and whether it is anchored to the value's start or end. */
export interface Search {
  readonly text: string;
  readonly atStart: boolean;
  readonly atEnd: boolean;
  readonly ignoreCase: boolean;
}

export interface PropertyPath {
  readonly path: string;
  /** The path as it was written. Inside JSON, one name may have dots. */
  readonly names?: readonly string[] | undefined;
}

/** A test of the property at `path`. All but `null` are false where that is null. */
export type Test = PropertyPath &
  (
    | { readonly kind: 'null' }
    | { readonly kind: 'in'; readonly values: readonly unknown[]; readonly numeric: boolean }
    | {
        readonly kind: 'range';
        readonly operator: RangeOperator;
        readonly value: unknown;
        readonly numeric: boolean;
      }
    | {
        readonly kind: 'compare';
        readonly operator: RangeOperator | '=';
        readonly other: string;
        readonly otherNames?: PropertyPath['names'];
        readonly numeric: boolean;
      }
    | { readonly kind: 'text'; readonly search: Search }
    | { readonly kind: 'includes'; readonly value: unknown }
    | { readonly kind: 'some'; readonly where: Condition }
  );

/** Tests joined by two-valued logic. An empty `and` is true, and an empty `or` is false. */
export type Logic<Leaf> =
  | Leaf
  /** `dropped` is the warning for criteria that lost a test while they built this. */
  | { readonly kind: 'and'; readonly parts: readonly Logic<Leaf>[]; readonly dropped?: string }
  | { readonly kind: 'or'; readonly parts: readonly Logic<Leaf>[] }
  | { readonly kind: 'not'; readonly part: Logic<Leaf> };

/** The syntax tree of a specification. */
export type Condition = Logic<Test>;

export interface Algebra<Leaf, Result> {
  and(parts: Result[]): Result;
  or(parts: Result[]): Result;
  not(part: Result): Result;
  leaf(leaf: Leaf): Result;
}

/** Turns a tree of tests into something else, from its leaves up. */
export function fold<Leaf extends { readonly kind: string }, Result>(
  logic: Logic<Leaf>,
  algebra: Algebra<Leaf, Result>,
): Result {
  if ('part' in logic) return algebra.not(fold(logic.part, algebra));
  if (!('parts' in logic)) return algebra.leaf(logic);
  // `map` would take three stack frames for each level, where a loop takes one.
  const parts: Result[] = [];
  for (const part of logic.parts) parts.push(fold(part, algebra));
  return algebra[logic.kind](parts);
}

/** Turns a tree of tests into one function, given a function for each test. */
export function matcher<Leaf extends { readonly kind: string }, Subject>(
  logic: Logic<Leaf>,
  leaf: (leaf: Leaf) => (subject: Subject) => boolean,
): (subject: Subject) => boolean {
  type Matches = (subject: Subject) => boolean;
  const stoppingAt =
    (decisive: boolean) =>
    (parts: Matches[]): Matches =>
    (subject) => {
      for (const part of parts) if (Boolean(part(subject)) === decisive) return decisive;
      return !decisive;
    };
  return fold<Leaf, Matches>(logic, {
    and: stoppingAt(false),
    or: stoppingAt(true),
    not: (part) => (subject) => !part(subject),
    leaf,
  });
}

/** Whether the result of a comparison, negative, zero or positive, meets the operator. */
export function inRange(operator: RangeOperator | '=', order: number): boolean {
  if (order === 0) return operator.endsWith('=');
  return operator.startsWith(order < 0 ? '<' : '>');
}
