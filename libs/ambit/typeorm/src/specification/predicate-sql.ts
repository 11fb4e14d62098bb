import type { Predicate, RowTest } from '@ambit/core/internal';
import { fold } from '@ambit/domain/internal';
import { fieldSql } from './field-sql.js';
import { Place } from './place.js';
import { LOGIC, type Statement } from './statement.js';

/** A predicate as a condition on the rows at `place`. Where it is null, it stands for false. */
export function predicateSql(place: Place, predicate: Predicate, statement: Statement): string {
  return fold<RowTest, string>(predicate, {
    ...LOGIC,
    leaf: (test) => {
      if (test.kind === 'child') {
        const child = new Place(test.owned.target, statement.alias(), place);
        return child.exists([
          ...place.owns(test.owned, child),
          ...child.isOfClass(statement),
          predicateSql(child, test.where, statement),
        ]);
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
