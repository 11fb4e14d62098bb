import { at, type RowWrite } from '@ambit/core/internal';
import type { StoredColumn, StoredTable } from '../schema/stored-table.js';
import { knownShape, newShape, type Operation, type Outline, type Shape } from './shape.js';

/** Decides what a write sends. The values that Ambit itself chooses go into the write at once. */
export function operationOf(write: RowWrite, table: StoredTable): Operation {
  const shape =
    write.kind === 'insert'
      ? insertShape(write, table)
      : write.kind === 'delete'
        ? (knownShape(table, 'delete', '') ?? newShape(table, 'delete', '', {}))
        : updateShape(write, table);
  return { shape, write, values: write.after, key: write.before };
}

function insertShape({ model, after, returned }: RowWrite, table: StoredTable): Shape {
  const { columns, catalog } = table;
  let absent = '';
  for (let field = 0; field < columns.length; field++) {
    const column = at(columns, field);
    const value = after[field];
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
        after[field] = first;
        if (column.mapped?.isSelect) returned.push(field);
      }
    } else if (field === table.mapped.discriminator) {
      returned.push(field);
    }
  }
  return (
    knownShape(table, 'insert', absent) ??
    newShape(table, 'insert', absent, insertOutline(table, absent))
  );
}

function insertOutline({ columns, catalog, model }: StoredTable, absent: string): Outline {
  const left = absent.split(',').slice(0, -1).map(Number);
  const fields = [...columns.keys()];
  // An insert into a partitioned table cannot return `xmin`.
  const readable = (field: number): boolean =>
    at(columns, field).mapped?.isSelect ?? catalog.kind !== 'p';
  return {
    given: fields.filter((field) => !left.includes(field)),
    computed: left.flatMap((field) => {
      const { fallback, generator } = at(columns, field);
      return fallback === null && generator !== undefined ? [[field, generator] as const] : [];
    }),
    returned: fields.filter(
      (field) =>
        (left.includes(field) || (catalog.triggers && field === model.version)) && readable(field),
    ),
  };
}

function updateShape(write: RowWrite, table: StoredTable): Shape {
  const { kind, before, after, changed, returned } = write;
  const version = counterOf(table);
  if (version !== undefined) {
    after[version] = String(BigInt(before[version] ?? 0) + 1n);
    returned.push(version);
  }
  const name = changed.map((field) => (after[field] === undefined ? `-${field}` : field)).join();
  return knownShape(table, kind, name) ?? newShape(table, kind, name, updateOutline(write, table));
}

function updateOutline({ kind, after, changed }: RowWrite, table: StoredTable): Outline {
  const {
    columns,
    catalog,
    model: { version, deleteDate },
  } = table;
  const edited = changed.filter((field) => field !== version && !at(columns, field).computed);
  const computed = columns.flatMap((column, field): [number, string][] => {
    if (edited.includes(field)) return after[field] === undefined ? [[field, 'default']] : [];
    if (field === version) return isClock(column) ? [[field, nextMoment(column)]] : [];
    return column.mapped?.isUpdateDate || (field === deleteDate && kind === 'soft-delete')
      ? [[field, 'now()']]
      : [];
  });
  const isServers = (field: number): boolean =>
    at(columns, field).computed ||
    computed.some(([other]) => other === field) ||
    (catalog.triggers && field === version);
  return {
    given: edited.filter((field) => after[field] !== undefined).concat(counterOf(table) ?? []),
    computed,
    returned: [...columns.keys()].filter(
      (field) => isServers(field) && at(columns, field).mapped?.isSelect !== false,
    ),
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

// It must differ from the old one at the column's precision, and as a `Date`, which has milliseconds.
function nextMoment({ sql, modifier }: StoredColumn): string {
  const ms = modifier < 0 ? 1 : 10 ** Math.max(0, 3 - modifier);
  return `greatest(clock_timestamp(), t.${sql} + interval '${ms} ms')`;
}
