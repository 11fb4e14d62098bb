import type { EntityModel } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { Step } from '../connection/step.js';
import { tableFor, type Mapping } from '../mapping/read-mapping.js';
import { quote, type Table } from '../mapping/table.js';
import { unsupported } from '../mapping/unsupported.js';
import { textArray } from '../values/to-text.js';
import { CATALOG, type CatalogTable } from './catalog.js';
import { StoredTable } from './stored-table.js';

const VERSION_TYPES = ['xid', 'int2', 'int4', 'int8', 'numeric', 'timestamp', 'timestamptz'];

/** The mapped tables as the database has them. It is read at start-up, and again if it proves stale. */
export class Schema {
  /** Whether every table is known and matches its mapping. */
  isComplete = false;
  private isStale = true;
  private tables = new Map<Table, StoredTable>();
  private problems = new Map<Table, string>();

  constructor(private readonly mapping: Mapping) {}

  /** Whether the tables of a model, its children and its links are known. */
  knows(model: EntityModel): boolean {
    const { models } = tableFor(model);
    return (
      !this.isStale &&
      this.tables.has(tableFor(model)) &&
      models.every(
        ({ owned, links }) =>
          owned.every(({ target }) => this.knows(target)) &&
          links.every(({ junction }) => this.knows(junction)),
      )
    );
  }

  of(model: EntityModel): StoredTable {
    const table = tableFor(model);
    const stored = this.tables.get(table);
    if (stored) return stored;
    const message = `${model.name} is mapped to ${table.sql}, which ${this.problems.get(table)}.`;
    throw new AmbitError('SCHEMA_MISMATCH', message, {
      aggregate: model.name,
      table: table.metadata.tableName,
    });
  }

  /** Has the next use read the catalog again. */
  forget(): void {
    this.isComplete = false;
    this.isStale = true;
  }

  inspection(): Step {
    return {
      text: CATALOG,
      values: [textArray(this.mapping.tables.map(({ sql }) => sql))],
      take: ({ rows }) =>
        this.adopt(rows.map(([json]) => (json ? (JSON.parse(json) as CatalogTable) : undefined))),
    };
  }

  /** Refuses a root whose version Ambit could not advance. */
  refuseUnversionable(): void {
    for (const { model, columns, isVersionless, touchable } of this.tables.values()) {
      const version = columns[model.version ?? -1];
      if (version && !VERSION_TYPES.includes(version.type)) {
        throw unsupported(
          `${model.name}.${version.mapped?.propertyPath}`,
          `is a version of type ${version.type}. Use a number or a timestamp.`,
        );
      }
      if (!isVersionless || touchable || model.owned.length + model.links.length === 0) continue;
      throw unsupported(
        model.name,
        'has only generated columns, so a change to a child cannot mark it as changed. Add a version column.',
      );
    }
  }

  hasTable(schema: string | undefined, name: string | undefined): boolean {
    return this.catalogOf(schema, name) !== undefined;
  }

  columnsOfConstraint(
    schema: string | undefined,
    table: string | undefined,
    name: string | undefined,
  ): readonly string[] | undefined {
    return this.catalogOf(schema, table)?.constraints.find((constraint) => constraint.name === name)
      ?.columns;
  }

  private catalogOf(
    schema: string | undefined,
    name: string | undefined,
  ): CatalogTable | undefined {
    return [...this.tables.values()].find(
      ({ catalog }) => catalog.schema === schema && catalog.name === name,
    )?.catalog;
  }

  private adopt(found: readonly (CatalogTable | undefined)[]): void {
    this.tables = new Map();
    this.problems = new Map();
    this.mapping.tables.forEach((table, index) => {
      const catalog = found[index];
      const problem = catalog
        ? problemOf(table, catalog)
        : 'does not exist. Run the migrations, or pass `synchronize: true` while you try things out';
      if (problem) this.problems.set(table, problem);
      else if (catalog) this.tables.set(table, new StoredTable(table, catalog));
    });
    const tables = [...this.tables.values()];
    for (const table of tables) addConstraints(table, tables);
    rank(tables);
    this.isStale = false;
    this.isComplete = this.problems.size === 0;
  }
}

function problemOf(table: Table, { columns, kind }: CatalogTable): string | undefined {
  const missing = table.columns
    .map((column) => column.databaseName)
    .filter((name) => !columns.some((column) => column.name === name));
  if (missing.length > 0)
    return `has no column ${missing.map(quote).join(', ')}. Run the migrations, or correct the mapping`;
  const needsXmin = table.models[0]?.fields.length !== table.columns.length;
  return needsXmin && (kind === 'v' || kind === 'f')
    ? 'is a view or a foreign table, and so has no xmin. Map a version column'
    : undefined;
}

function addConstraints(table: StoredTable, tables: readonly StoredTable[]): void {
  for (const { kind, name, columns, deferrable, deferred, target: oid, targetColumns = [] } of table
    .catalog.constraints) {
    const fields = table.fieldsOf(columns);
    if (!fields) continue;
    const constraint = {
      sql: `${quote(table.catalog.schema)}.${quote(name)}`,
      fields,
      deferrable,
      deferred,
    };
    if (kind === 'u') table.uniques.push(constraint);
    for (const target of tables) {
      const targetFields =
        kind === 'f' && target.catalog.oid === oid && target.fieldsOf(targetColumns);
      if (targetFields) table.foreignKeys.push({ ...constraint, target, targetFields });
    }
  }
}

function rank(tables: readonly StoredTable[]): void {
  const seen = new Set<StoredTable>();
  let next = 0;
  const visit = (table: StoredTable): void => {
    if (seen.has(table)) return;
    seen.add(table);
    for (const { target } of table.foreignKeys) visit(target);
    table.rank = next++;
  };
  tables.forEach(visit);
}
