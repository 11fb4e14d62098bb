import {
  at,
  holderOf,
  targetOf,
  type FieldPath,
  type Predicate,
  type RowTest,
  type Hop,
} from '@ambit/core/internal';
import { fold } from '@ambit/domain/internal';
import { fieldSql, ordered } from './field-sql.js';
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
          pathSql(place, side, statement),
        );
        return `${left} ${test.operator} ${right}`;
      }
      if (test.kind !== 'link') return fieldSql(place, test, statement);
      const link = new Place(test.links.junction, statement.alias());
      return link.exists([
        ...link.pointsAt(test.links.toOwner, place),
        predicateSql(link, test.where, statement),
      ]);
    },
  });
}

/** The value at a path, in the order that memory gives it too. */
export function pathSql(place: Place, path: FieldPath, statement: Statement): string {
  const valueAt = (near: Place, [hop, ...rest]: readonly Hop[]): string => {
    if (!hop) return near.column(path.field);
    const { far, on } = follow(near, hop, statement);
    return far.first(valueAt(far, rest), on);
  };
  const field = at(holderOf(place.model, path).fields, path.field);
  return ordered(field, valueAt(place, path.via ?? []));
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
