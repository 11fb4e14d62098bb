import type { EntityModel } from '@ambit/core/internal';
import type { Mapping } from '../mapping/read-mapping.js';

/** The models whose tables a statement names, in the quoted form that TypeORM writes. */
export function modelsIn({ tables, models }: Mapping, text: string): EntityModel[] {
  return tables
    .filter(({ sql }) => namesTable(text, sql))
    .flatMap(({ metadata, models: own }) =>
      metadata.isJunction
        ? models.filter(({ links }) => links.some(({ junction }) => own.includes(junction)))
        : own,
    );
}

// After a dot the name is a column's, and before one it is an alias.
function namesTable(text: string, table: string): boolean {
  for (let at = text.indexOf(table); at >= 0; at = text.indexOf(table, at + 1)) {
    if (text[at - 1] !== '.' && text[at + table.length] !== '.') return true;
  }
  return false;
}
