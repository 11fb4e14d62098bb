import type { ChangeSet, SqlStatement } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import type { Schema } from '../schema/schema.js';
import { rawStep } from '../session/raw-sql.js';
import { checkRootsSteps } from './lock-roots.js';
import { operationOf } from './operations.js';
import { orderWrites } from './order.js';
import { writeStep } from './write-step.js';

/** All the statements of a flush, with every value encoded. */
export function flushSteps(
  { checks, writes, first = [], last = [] }: ChangeSet,
  schema: Schema,
): Step[] {
  // Once a row is ours, a trigger or raw SQL may give it a new `xmin`, and nobody else can.
  const due = checks.filter(({ model, held }) => !held || !schema.of(model).isVersionless);
  // One row has no order to be locked in.
  const inline = due.length === 1 && writes.length === 1 && writes[0]?.before === due[0]?.row;
  const stages = orderWrites(writes.map((write) => operationOf(write, schema.of(write.model))));
  return [
    ...first.map(extraStep),
    ...(inline ? [] : checkRootsSteps(due, schema)),
    ...stages.map((stage) => (Array.isArray(stage) ? writeStep(stage, schema, inline) : stage)),
    ...last.map(extraStep),
  ];
}

function extraStep(statement: SqlStatement): Step {
  return { ...rawStep(statement), reuse: true };
}
