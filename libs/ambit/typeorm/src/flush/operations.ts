import { at, NONE, type RowWrite } from '@ambit/core/internal';
import type { StoredColumn, StoredTable } from '../schema/stored-table.js';
import { knownShape, newShape, type Operation, type Shape, type ShapeFields } from './shape.js';

type Result = NonNullable<Operation['result']>;

/**
 * Decides what a write sends. The values that Ambit itself chooses go into its result at once.
 * @param serverCounts Whether the version is counted on from the stored one, and not the loaded one.
 */
export function operationOf(
  write: RowWrite,
  table: StoredTable,
  serverCounts: boolean,
): Required<Operation> {
  const result = { row: write.after.slice(), generated: [] };
  const shape =
    write.kind === 'insert'
      ? insertShape(write, table, result)
      : write.kind === 'delete'
        ? deleteShape(write, table)
        : updateShape(write, table, result, serverCounts);
  return { shape, write, values: result.row, key: write.before, result };
}

function deleteShape(write: RowWrite, table: StoredTable): Shape {
  const expected = ownerFields(write, table);
  const name = expected.join();
  return knownShape(table, 'delete', name) ?? newShape(table, 'delete', name, { expected });
}

/** The keys to a child's owners, which its removal checks: a rival may have moved it to another. */
function ownerFields({ before }: RowWrite, { model, catalog }: StoredTable): number[] {
  if (!catalog.showsTransactions) return [];
  return model.references
    .flatMap(({ role, fields }) => (role === 'owner' ? fields : []))
    .filter((field) => before[field] !== undefined && !model.key.includes(field));
}

function insertShape({ model }: RowWrite, table: StoredTable, { row, generated }: Result): Shape {
  const { columns, catalog } = table;
  let absent = '';
  for (let field = 0; field < columns.length; field++) {
    const column = at(columns, field);
    const value = row[field];
    if (column.computed) {
      absent += `${field},`;
    } else if (value === undefined || (value === null && isAutomatic(column))) {
      const first = field === model.version && !isClock(column) ? '1' : null;
      if (
        first === null &&
        (column.generator !== undefined || catalog.triggers || !at(model.fields, field).insertable)
      ) {
        absent += `${field},`;
      } else {
        row[field] = first;
        if (column.mapped?.isSelect) generated.push(field);
      }
    } else if (field === table.mapped.discriminator) {
      generated.push(field);
    }
  }
  return (
    knownShape(table, 'insert', absent) ??
    newShape(table, 'insert', absent, insertFields(table, absent))
  );
}

function insertFields({ columns, catalog, model }: StoredTable, absent: string): ShapeFields {
  const left = absent.split(',').slice(0, -1).map(Number);
  const fields = [...columns.keys()];
  // An insert into a partitioned table cannot return `xmin`.
  const readable = (field: number): boolean =>
    !at(columns, field).readsOtherRows &&
    (at(columns, field).mapped?.isSelect ?? catalog.kind !== 'p');
  const generated = fields.filter(
    (field) =>
      (left.includes(field) || (catalog.triggers && field === model.version)) && readable(field),
  );
  return {
    given: fields.filter((field) => !left.includes(field)),
    computed: left.flatMap((field) => {
      const { fallback, generator } = at(columns, field);
      return fallback === null && generator !== undefined ? [[field, generator] as const] : [];
    }),
    generated,
    returned: catalog.triggers && !catalog.routesInserts ? fields.filter(readable) : generated,
  };
}

function updateShape(
  write: RowWrite,
  table: StoredTable,
  result: Result,
  serverCounts: boolean,
): Shape {
  const { kind, before, after, changed } = write;
  const version = serverCounts ? undefined : counterOf(table);
  if (version !== undefined) {
    result.row[version] = String(BigInt(before[version] ?? 0) + 1n);
    result.generated.push(version);
  }
  const owners = kind === 'soft-delete' ? ownerFields(write, table) : NONE;
  let name = serverCounts ? '+' : '';
  if (owners.length > 0) name += `${owners.join()};`;
  for (const field of changed)
    name += `${before[field] === undefined ? '?' : ''}${after[field] === undefined ? '-' : ''}${field},`;
  return (
    knownShape(table, kind, name) ??
    newShape(table, kind, name, updateFields(write, table, version, owners))
  );
}

/** @param givenVersion The version's field, if the row has its new value. */
function updateFields(
  { kind, before, after, changed }: RowWrite,
  table: StoredTable,
  givenVersion: number | undefined,
  owners: readonly number[],
): ShapeFields {
  const {
    columns,
    catalog,
    model: { version, deleteDate },
  } = table;
  const edited = changed.filter((field) => field !== version && !at(columns, field).computed);
  const computed = columns.flatMap((column, field): [number, string][] => {
    if (edited.includes(field)) return after[field] === undefined ? [[field, 'default']] : [];
    if (field === version)
      return column.computed || field === givenVersion ? [] : [[field, nextVersion(column)]];
    return column.mapped?.isUpdateDate || (field === deleteDate && kind === 'soft-delete')
      ? [[field, 'now()']]
      : [];
  });
  const isServers = (field: number): boolean =>
    at(columns, field).computed ||
    computed.some(([other]) => other === field) ||
    (catalog.triggers && field === version);
  const readable = (field: number): boolean =>
    !at(columns, field).readsOtherRows && at(columns, field).mapped?.isSelect !== false;
  const given = edited.filter((field) => after[field] !== undefined);
  const generated = [...columns.keys()].filter((field) => isServers(field) && readable(field));
  return {
    given: given.concat(givenVersion ?? []),
    computed,
    expected: edited
      .filter((field) => before[field] !== undefined && readable(field))
      .concat(owners),
    generated,
    returned: catalog.triggers ? generated.concat(given.filter(readable)) : generated,
  };
}

/** The version's field, if Ambit counts it up itself. */
function counterOf({ model: { version }, columns }: StoredTable): number | undefined {
  const column = columns[version ?? -1];
  return column && !column.computed && !isClock(column) ? version : undefined;
}

function isAutomatic({ mapped, notNull }: StoredColumn): boolean {
  return (
    mapped !== undefined &&
    (mapped.isVersion ||
      (notNull && (mapped.isGenerated || mapped.isCreateDate || mapped.isUpdateDate)))
  );
}

function isClock({ type }: StoredColumn): boolean {
  return type.startsWith('timestamp');
}

export function nextVersion(column: StoredColumn): string {
  const { sql, modifier } = column;
  if (!isClock(column)) return `coalesce(t.${sql}, 0) + 1`;
  // It must differ from the old one at the column's precision, and as a `Date`, which has milliseconds.
  const ms = modifier < 0 ? 1 : 10 ** Math.max(0, 3 - modifier);
  return `greatest(clock_timestamp(), t.${sql} + interval '${ms} ms')`;
}
