import {
  at,
  holderOf,
  targetOf,
  type Field,
  type FieldPath,
  type Predicate,
  type RowTest,
  type Hop,
} from '@ambit/core/internal';
import { fold } from '@ambit/domain/internal';
import { compared, fieldSql, ordered } from './field-sql.js';
import { jsonSql } from './json-sql.js';
import { jsonbOf, jsonPathSql, jsonSorts } from './json-value.js';
import { Place } from './place.js';
import { LOGIC, type Statement } from './statement.js';

/** A predicate as a condition on the rows at `place`. Where it is null, it stands for false. */
export function predicateSql(place: Place, predicate: Predicate, statement: Statement): string {
  return fold<RowTest, string>(predicate, {
    ...LOGIC,
    leaf: (test) => {
      if (test.kind === 'child' || test.kind === 'related') {
        const { far, on } = follow(place, test, statement);
        return far.exists(on);
      }
      if (test.kind === 'across') {
        const [left, right] = [test.left, test.right].map((side) =>
          compared(
            fieldOf(place, side),
            valueSql(place, side, statement),
            test.operator,
            statement,
          ),
        );
        return `${left} ${test.operator} ${right}`;
      }
      if (test.kind === 'json') return jsonSql(place, test, statement);
      if (test.kind !== 'link') return fieldSql(place, test, statement);
      const link = new Place(test.links.junction, statement.alias());
      return link.exists([
        ...link.pointsAt(test.links.toOwner, place),
        predicateSql(link, test.where, statement),
        ...(test.shown ? [predicateSql(link, test.shown, statement)] : []),
      ]);
    },
  });
}

/** What to sort by for the value at a path, so that the order is the one that memory gives. */
export function sortSql(place: Place, path: FieldPath, statement: Statement): string[] {
  const [field, value] = [fieldOf(place, path), valueSql(place, path, statement)];
  if (!path.keys) return [ordered(field, value)];
  const json = jsonPathSql(jsonbOf(field.type, value), path.keys, statement);
  return jsonSorts(json).map(({ sql }) => sql);
}

function valueSql(place: Place, path: FieldPath, statement: Statement): string {
  const valueAt = (near: Place, [hop, ...rest]: readonly Hop[]): string => {
    if (!hop) return near.column(path.field);
    const { far, on } = follow(near, hop, statement);
    return far.first(valueAt(far, rest), on);
  };
  return valueAt(place, path.via ?? []);
}

function fieldOf({ model }: Place, path: FieldPath): Field {
  return at(holderOf(model, path).fields, path.field);
}

function follow(near: Place, hop: Hop, statement: Statement): { far: Place; on: string[] } {
  const far = new Place(targetOf(hop), statement.alias(), hop.kind === 'child' ? near : undefined);
  const joined =
    hop.kind === 'child'
      ? near.owns(hop.owned, far)
      : hop.ownedBy
        ? far.owns(hop.ownedBy, near)
        : near.pointsAt(hop, far);
  const on = [...joined, ...far.isOfClass(statement), predicateSql(far, hop.where, statement)];
  return { far, on };
}
