import type { EntityModel, Row } from '@ambit/core/internal';
import { computedOf, isView, tableFor, unsupported, type Table } from '@ambit/typeorm/internal';
import type { AmbitError } from 'ambit-uow';

/** The error for a class whose rows only SQL can give. */
export function needsSql(model: EntityModel): AmbitError | undefined {
  const { metadata, columns } = tableFor(model);
  const fix = 'and the memory store runs no SQL. Test this class on PostgreSQL, in a `sandbox`.';
  if (isView(metadata)) return unsupported(model.name, `is a view entity, ${fix}`);
  const column = columns.find(
    (each) => each.isSelect && each.isVirtualProperty && computedOf(each)?.sources?.length !== 1,
  );
  return (
    column && unsupported(`${model.name}.${column.propertyPath}`, `is computed by a query, ${fix}`)
  );
}

/** Each field that is a `RelationId`, with the foreign key that it repeats. */
export type Copies = readonly (readonly [copy: number, source: number])[];

export function copiesIn({ columns }: Table): Copies {
  return columns.flatMap((column, field): [number, number][] => {
    const name = computedOf(column)?.sources?.[0]?.databaseName;
    const source = columns.findIndex(({ databaseName }) => databaseName === name);
    return source < 0 ? [] : [[field, source]];
  });
}

export function withCopies<Stored extends { readonly row: Readonly<Row> }>(
  stored: Stored,
  { copies }: { readonly copies: Copies },
): Stored {
  const row = [...stored.row];
  for (const [copy, source] of copies) row[copy] = row[source];
  return { ...stored, row };
}
