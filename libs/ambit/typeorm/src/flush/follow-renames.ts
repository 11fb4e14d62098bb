import { at, identityOf, type Row } from '@ambit/core/internal';
import type { Constraint, StoredForeignKey } from '../schema/stored-table.js';
import { sets, type Operation } from './shape.js';

export interface Follower extends Operation {
  /** The foreign keys whose `ON UPDATE CASCADE` will have changed its row before it is written. */
  readonly follows?: readonly Constraint[];
}

/** Marks the updates that go along with a renamed target, and has them expect the new name. */
export function followRenames(operations: readonly Operation[]): Follower[] {
  let result: Follower[] = [...operations];
  for (const table of new Set(operations.map(({ shape }) => shape.table))) {
    for (const key of table.foreignKeys) {
      const renames = key.onUpdate === 'CASCADE' ? renamesOf(key, operations) : undefined;
      if (!renames?.size) continue;
      result = result.map((operation) =>
        operation.shape.table === table ? follow(operation, key, renames) : operation,
      );
    }
  }
  return result;
}

type Renames = Map<string | undefined, string | undefined>;

function renamesOf(
  { target, targetFields }: StoredForeignKey,
  operations: readonly Operation[],
): Renames {
  const value = (row: Row): string | undefined => identityOf(target.model, row, targetFields);
  return new Map(
    operations
      .filter(({ shape }) => shape.table === target && isUpdateOf(shape, targetFields))
      .map(({ write }) => [value(write.before), value(write.after)]),
  );
}

function follow(operation: Follower, key: StoredForeignKey, renames: Renames): Follower {
  const { shape, write, follows = [] } = operation;
  if (!isUpdateOf(shape, key.fields)) return operation;
  const value = (row: Row): string | undefined => identityOf(shape.table.model, row, key.fields);
  const renamed = renames.get(value(write.before));
  if (renamed === undefined || renamed !== value(write.after)) return operation;
  const expected = operation.key.map((text, field) =>
    key.fields.includes(field) ? at(write.after, field) : text,
  );
  return { ...operation, key: expected, follows: [...follows, key] };
}

function isUpdateOf(shape: Operation['shape'], fields: readonly number[]): boolean {
  return shape.kind !== 'insert' && sets(shape, fields);
}
