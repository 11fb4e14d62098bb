import { refusal } from '../refusal.js';
import type { Condition } from './condition.js';
import { not } from './operators.js';

// Whatever reads a condition recurses once for each level, and so does PostgreSQL.
const MAX_DEPTH = 2_000;
/** A test of a collection takes several calls for each level, and becomes a subquery. */
const COLLECTION_DEPTH = 10;
// A specification that is joined to itself doubles in size each time.
const MAX_SIZE = 1_000_000;
// PostgreSQL's search for indexes is cubic in the depth, and does not look inside a negation.
const DEPTH_TO_PLAN = 32;

/** Merges each run of `and`, or of `or`, into one node. Refuses what is too deep or too large. */
export function flatten(condition: Condition, onDropped: (warning: string) => void): Condition {
  let size = 0;
  const visit = (node: Condition, depth: number): Condition => {
    if (depth > MAX_DEPTH) throw tooDeep();
    if (node.kind === 'not') return not(visit(node.part, depth + 1));
    if (node.kind === 'some')
      return { ...node, where: visit(node.where, depth + COLLECTION_DEPTH) };
    if (!('parts' in node)) return node;
    const parts: Condition[] = [];
    const pending: Condition[] = [node];
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (++size > MAX_SIZE) throw tooLarge();
      if (next.kind === 'and' && next.dropped) {
        onDropped(next.dropped);
        pending.push(...next.parts);
      } else if (next.kind !== node.kind) parts.push(visit(next, depth + 1));
      else for (const part of next.parts.toReversed()) pending.push(part);
    }
    const flat = { kind: node.kind, parts };
    return depth > 0 && depth % DEPTH_TO_PLAN === 0 ? not(not(flat)) : flat;
  };
  return visit(condition, 0);
}

function tooDeep(): Error {
  return refusal(
    'INVALID_QUERY',
    `A specification can nest ${MAX_DEPTH} levels of \`and\`, \`or\` and \`not\`. Collect the ` +
      'tests in a list, and join them with `allOf` or `anyOf`.',
  );
}

function tooLarge(): Error {
  return refusal(
    'INVALID_QUERY',
    `A specification can have ${MAX_SIZE} tests and operators. Put long lists in \`in\`.`,
  );
}
