import { rowMatcher, type Row } from '@ambit/core/internal';
import { removalOf, type MappedOwned } from '../mapping/removal.js';
import { quote } from '../mapping/table.js';
import type { CatalogConstraint } from './catalog.js';
import { indexPredicate } from './index-predicate.js';
import type { Constraint, StoredTable, StoredUnique } from './stored-table.js';

/** Gives each table its unique indexes, its foreign keys, and its rank after those that it refers to. */
export function connectTables(tables: readonly StoredTable[]): void {
  for (const table of tables) {
    for (const copies of groupCopies(table.catalog.constraints)) add(table, copies, tables);
  }
  for (const table of tables) refineRemovals(table, tables);
  const seen = new Set<StoredTable>();
  let next = 0;
  const visit = (table: StoredTable): void => {
    if (seen.has(table)) return;
    seen.add(table);
    for (const { target } of table.foreignKeys) visit(target);
    for (const target of hiddenTargets(table, tables)) visit(target);
    table.rank = next++;
  };
  tables.forEach(visit);
}

type Copies = [CatalogConstraint, ...CatalogConstraint[]];

/** Each partition may have a constraint of its own, which all say the same. */
function groupCopies(constraints: readonly CatalogConstraint[]): Copies[] {
  const groups = new Map<string, Copies>();
  for (const constraint of constraints) {
    const meaning = JSON.stringify({ ...constraint, schema: undefined, name: undefined });
    const group = groups.get(meaning);
    if (group) group.push(constraint);
    else groups.set(meaning, [constraint]);
  }
  return [...groups.values()];
}

function add(table: StoredTable, copies: Copies, tables: readonly StoredTable[]): void {
  const [found] = copies;
  const fields = table.fieldsOf([...found.columns, ...(found.expressionColumns ?? [])]);
  if (!fields) return;
  const constraint = {
    sql: copies.map(({ schema, name }) => `${quote(schema)}.${quote(name)}`).join(', '),
    fields,
    deferrable: found.deferrable,
    deferred: found.deferred,
  };
  if (found.kind === 'u') table.uniques.push(uniqueOf(table, constraint, found));
  if (found.kind !== 'f') return;
  for (const target of tables) {
    if (!target.catalog.members.includes(found.target as string)) continue;
    const targetFields = target.fieldsOf(found.targetColumns ?? []);
    if (!targetFields) continue;
    const onDelete = ACTIONS[found.onDelete ?? ''] ?? 'NO ACTION';
    const onUpdate = ACTIONS[found.onUpdate ?? ''] ?? 'NO ACTION';
    table.foreignKeys.push({ ...constraint, target, targetFields, onDelete, onUpdate });
  }
}

const ACTIONS: Readonly<Record<string, string>> = {
  r: 'RESTRICT',
  c: 'CASCADE',
  n: 'SET NULL',
  d: 'SET DEFAULT',
};

function uniqueOf(
  { model, columns }: StoredTable,
  constraint: Constraint,
  { predicate, isOwn, nullsAreEqual = false }: CatalogConstraint,
): StoredUnique {
  const names = columns.map(({ name }) => name);
  const partial = predicate ? indexPredicate(predicate, model, names) : undefined;
  if (!partial) return { ...constraint, nullsAreEqual, isPartial: Boolean(predicate) || !isOwn };
  const { where, fields } = partial;
  const matches = rowMatcher(model, where);
  const mayHold = (row: Row): boolean =>
    fields.some((field) => row[field] === undefined) ||
    matches({ model, row, children: [], links: [] });
  return { ...constraint, nullsAreEqual, partial: { fields, mayHold } };
}

/** What becomes of a child also depends on the key to its owner, as the database has it. */
function refineRemovals(owner: StoredTable, tables: readonly StoredTable[]): void {
  for (const owned of owner.mapped.models.flatMap((model) => model.owned as MappedOwned[])) {
    const { role, fields } = owned.reference;
    const child = tables.find(({ model }) => model === owned.target.family);
    if (!child || role !== 'owner') continue;
    const key = child.foreignKeys.find(
      (other) => other.target === owner && fields.every((field) => other.fields.includes(field)),
    );
    const notNull = fields.filter((field) => child.columns[field]?.notNull);
    owned.removal = removalOf(owned, { notNull, onDelete: key?.onDelete });
  }
}

/** The catalog shows no foreign key for a view or a foreign table, so its mapping has to do. */
function hiddenTargets(table: StoredTable, tables: readonly StoredTable[]): StoredTable[] {
  const families = table.mapped.models.flatMap(({ references }) =>
    references.map(({ target }) => target.family),
  );
  return tables.filter(
    (other) => (table.isOpaque || other.isOpaque) && families.includes(other.model),
  );
}
