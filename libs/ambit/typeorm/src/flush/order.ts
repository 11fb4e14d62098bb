import type { Step } from '../connection/step.js';
import { followRenames } from './follow-renames.js';
import { allowsOneStatement, plays, rulesOf, type Rule } from './rules.js';
import type { Operation, Shape } from './shape.js';
import { WriteGraph } from './write-graph.js';

/** The rows of one statement, or a statement that changes how constraints are checked. */
export type Stage = Operation[] | Step;

const PHASES = { delete: 0, 'soft-delete': 1, update: 2, insert: 3 };

/** Puts writes in an order that the constraints allow, in as few statements as it can. */
export function orderWrites(operations: readonly Operation[]): Stage[] {
  const groups = new Map<Shape, Operation[]>();
  for (const operation of operations) {
    const group = groups.get(operation.shape);
    if (group) group.push(operation);
    else groups.set(operation.shape, [operation]);
  }
  const shapes = [...groups.keys()].sort(byUsualOrder);
  const batches = shapes.map((shape) => groups.get(shape) as Operation[]);
  if (operations.length < 2) return batches;
  const rules: Rule[] = [];
  for (const table of new Set(shapes.map((shape) => shape.table))) rules.push(...rulesOf(table));
  const mayBreak = (rule: Rule): boolean => {
    const lastFirst = shapes.findLastIndex((shape) => plays(shape, rule.first));
    if (lastFirst < 0) return false;
    const firstThen = shapes.findIndex((shape) => plays(shape, rule.then));
    if (firstThen < 0 || firstThen > lastFirst) return false;
    return (
      firstThen < lastFirst || (!allowsOneStatement(rule) && (batches[firstThen]?.length ?? 0) > 1)
    );
  };
  return rules.some(mayBreak)
    ? new WriteGraph(shapes, followRenames(operations), rules).schedule()
    : batches;
}

// What frees values comes first, which also suits the indexes whose values only the server can work out.
function byUsualOrder(a: Shape, b: Shape): number {
  return (
    PHASES[a.kind] - PHASES[b.kind] ||
    (a.table.rank - b.table.rank) * (a.kind === 'delete' ? -1 : 1)
  );
}
