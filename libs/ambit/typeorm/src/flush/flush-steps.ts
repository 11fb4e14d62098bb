import type { ChangeSet, RootCheck, SqlStatement } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import type { Schema } from '../schema/schema.js';
import { rawStep } from '../session/raw-sql.js';
import { checkRootsSteps } from './lock-roots.js';
import { operationOf } from './operations.js';
import { orderWrites, type Stage } from './order.js';
import { writeStep } from './write-step.js';

/** All the statements of a flush, with every value encoded. */
export function flushSteps(
  { checks, writes, first = [], last = [] }: ChangeSet,
  schema: Schema,
): Step[] {
  // Once a row is ours, a trigger or raw SQL may give it a new `xmin`, and nobody else can.
  const due = checks.filter(({ model, held }) => !held || !schema.of(model).isVersionless);
  const stages = orderWrites(writes.map((write) => operationOf(write, schema.of(write.model))));
  const inline = checksItself(stages[0], due);
  return [
    ...first.map(extraStep),
    ...(inline ? [] : checkRootsSteps(due, schema)),
    ...stages.map((stage, index) =>
      Array.isArray(stage) ? writeStep(stage, schema, inline && index === 0) : stage,
    ),
    ...last.map(extraStep),
  ];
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
