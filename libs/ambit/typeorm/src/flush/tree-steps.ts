import type { Row, SessionOptions } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type pg from 'pg';
import type { Step } from '../connection/step.js';
import { byLockOrder } from '../schema/key-match.js';
import type { StoredTable } from '../schema/stored-table.js';
import type { Operation } from './shape.js';
import { CYCLE, SECOND_ROOT, TreeSql } from './tree-sql.js';

/** What keeps the paths, closure rows and bounds of trees in step with a flush. */
export interface TreeSteps {
  /** Ahead of every row lock, since the holder of a tree's lock may need any of its rows. */
  readonly before: Step[];
  readonly after: Step[];
}

export function treeSteps(
  operations: readonly Operation[],
  isolation: SessionOptions['isolation'],
): TreeSteps {
  const tables = new Set<StoredTable>();
  for (const { shape } of operations)
    if (shape.table.mapped.metadata.treeType) tables.add(shape.table);
  const steps: TreeSteps = { before: [], after: [] };
  for (const table of [...tables].sort(byLockOrder)) {
    const tree = TreeSql.of(table);
    const own = operations.filter(({ shape }) => shape.table === table);
    const reshaping = tree ? own.filter((operation) => reshapes(tree, operation)) : [];
    if (!tree || reshaping.length === 0) continue;
    if (isolation !== 'read-committed') throw needsFreshReads(table, isolation);
    addSteps(tree, reshaping, steps);
  }
  return steps;
}

function reshapes({ parentFields }: TreeSql, { write: { kind, changed } }: Operation): boolean {
  return kind === 'insert' || kind === 'delete' || parentFields.some((n) => changed.includes(n));
}

function addSteps(tree: TreeSql, operations: readonly Operation[], steps: TreeSteps): void {
  const { table } = tree;
  const keysOf = (rows: readonly Row[]): string =>
    JSON.stringify(
      rows
        .map((row) => table.model.key.map((field) => row[field]))
        .filter((key) => key.every((part) => part != null)),
    );
  const placed = operations.filter(({ write }) => write.kind !== 'delete');
  const removed = operations.filter(({ write }) => write.kind === 'delete');
  const keepsChildren = table.foreignKeys.some(
    ({ target, onDelete }) => target === table && onDelete.startsWith('SET'),
  );
  const leavesOrphans = removed.length > 0 && keepsChildren;
  steps.before.push({
    text: tree.begin(),
    values: [table.sql, keysOf(placed.map(({ values }) => values))],
  });
  if (leavesOrphans)
    steps.before.push({
      text: tree.placeChildren(),
      values: [keysOf(removed.map(({ key }) => key))],
    });
  if (placed.length === 0 && !leavesOrphans && !tree.isNestedSet) return;
  const moves =
    leavesOrphans || placed.some(({ write }) => write.kind !== 'insert' || write.reclaim);
  for (const text of [tree.refuseCycles(), ...tree.derive(moves)])
    steps.after.push({ text, explain: (error) => explainShape(error, table) });
}

function explainShape(cause: pg.DatabaseError, { model }: StoredTable): AmbitError | undefined {
  const { name } = model;
  const cycle = new RegExp(`${CYCLE}\\((.*)\\)`).exec(cause.message);
  if (cause.code !== '22P02' || !(cycle || cause.message.includes(SECOND_ROOT))) return undefined;
  const message = cycle
    ? `${name} ${cycle[1]} would be in or below a cycle of parents. Move a node only under one that is not its descendant.`
    : `${name} is a nested set, which has one root. Give every other ${name} a parent.`;
  return new AmbitError('INVALID_AGGREGATE', message, { cause, aggregate: name });
}

// An older snapshot would miss the nodes that the last holder of the tree's lock has placed.
function needsFreshReads({ model: { name } }: StoredTable, isolation: string): AmbitError {
  return new AmbitError(
    'INVALID_OPTION',
    `${name} is a tree, whose nodes cannot be added, moved or removed under '${isolation}'. Use the isolation 'read-committed': such units take turns.`,
    { aggregate: name },
  );
}
