import type {
  ChangeSet,
  RootCheck,
  Row,
  SessionOptions,
  SqlStatement,
  Written,
} from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import { isView, writeToView } from '../mapping/views.js';
import type { Schema } from '../schema/schema.js';
import { rawStep } from '../raw-sql/raw-steps.js';
import { checkRootsSteps } from './lock-roots.js';
import { operationOf } from './operations.js';
import { orderWrites, type Stage } from './order.js';
import type { OwnWrites } from './own-writes.js';
import { reclaimStep } from './reclaim-step.js';
import { isRouted, routedInsertSteps } from './routed-insert.js';
import { treeSteps } from './tree-steps.js';
import { writeStep } from './write-step.js';

export interface Flush {
  readonly steps: Step[];
  /** The rows of its statements, and the statements among them that write none. */
  readonly stages: readonly Stage[];
  /** For each write. It is complete once the steps have run. */
  readonly written: Written[];
}

/** All the statements of a flush, with every value encoded. */
export function planFlush(
  { checks, writes, first = [], last = [] }: ChangeSet,
  schema: Schema,
  own: OwnWrites,
  isolation: SessionOptions['isolation'],
): Flush {
  // Once a row is ours, a trigger or raw SQL may give it a new version, and nobody else can.
  const drifting = new Set<Readonly<Row>>();
  const due = checks.filter(({ model, row, held }) => {
    if (!held) return true;
    const table = schema.of(model);
    if (own.hasSideEffectsOn(table)) drifting.add(row);
    return !table.isVersionless && !drifting.has(row);
  });
  const operations = writes.map((write) => {
    const table = schema.of(write.model);
    if (isView(table.mapped.metadata)) throw writeToView(write.model.name);
    return operationOf(write, table, drifting.size > 0 && drifting.has(write.before));
  });
  const trees = treeSteps(operations, isolation);
  const stages = orderWrites(operations);
  const inline = checksItself(stages[0], due);
  const steps = [
    ...first.map(extraStep),
    ...trees.before,
    ...(inline ? [] : checkRootsSteps(due, schema)),
    ...stages.flatMap((stage, index) => {
      if (!Array.isArray(stage)) return stage;
      if (isRouted(stage)) return routedInsertSteps(stage, schema);
      if (stage.some(({ write }) => write.reclaim)) return reclaimStep(stage, schema);
      return writeStep(stage, schema, inline && index === 0, own);
    }),
    ...trees.after,
    ...last.map(extraStep),
  ];
  return { steps, stages, written: operations.map(({ result }) => result) };
}

/** Whether the first statement writes just these roots, which need no order to be locked in. */
function checksItself(stage: Stage | undefined, checks: readonly RootCheck[]): boolean {
  if (!Array.isArray(stage) || stage.length !== checks.length) return false;
  return checks.every(
    ({ row, held }, index) => row === stage[index]?.key && (held || checks.length === 1),
  );
}

function extraStep(statement: SqlStatement): Step {
  return { ...rawStep(statement), reuse: true };
}
