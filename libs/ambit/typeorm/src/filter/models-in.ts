import type { EntityModel } from '@ambit/core/internal';
import type { Mapping } from '../mapping/read-mapping.js';

const BEFORE_TABLE = /\b(from|join|update|into|using|table|truncate)[\s(]*$/i;

const NAMED =
  /\b(?:from|join|update|into|using|table|truncate|only)[\s(]+(?:(?:"[^"]+"|\w+)\s*\.\s*)?(?=("[^"]+"|\w+))/gi;

/** The models whose tables a statement names: as TypeORM writes them, or by hand after a keyword. */
export function modelsIn({ tables, models }: Mapping, text: string): EntityModel[] {
  const named = [...text.matchAll(NAMED)].map(([, name = '']) =>
    name.startsWith('"') ? name.slice(1, -1) : name.toLowerCase(),
  );
  return tables
    .filter(({ name, metadata }) => named.includes(metadata.tableName) || namesTable(text, name))
    .flatMap(({ metadata, models: own }) =>
      metadata.isJunction
        ? models.filter(({ links }) => links.some(({ junction }) => own.includes(junction)))
        : own,
    );
}

// An alias or a column may have the name of a table.
function namesTable(text: string, table: string): boolean {
  const parts = text.split(table);
  return parts.slice(1).some((after, index) => {
    const before = (parts[index] as string).trimEnd().slice(-16);
    return BEFORE_TABLE.test(before) || (before.endsWith(',') && after.startsWith(' "'));
  });
}
