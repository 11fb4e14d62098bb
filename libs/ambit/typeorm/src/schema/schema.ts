import type { EntityModel } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { Step } from '../connection/step.js';
import { tableFor, type Mapping } from '../mapping/read-mapping.js';
import { quote, type Table } from '../mapping/table.js';
import { unsupported } from '../mapping/unsupported.js';
import { isView } from '../mapping/views.js';
import { textArray } from '../values/to-text.js';
import { CATALOG, isOpaque, type CatalogTable } from './catalog.js';
import { connectTables } from './constraints.js';
import { hazardsOf } from './hazards.js';
import { catalogColumn, StoredTable } from './stored-table.js';

const VERSION_TYPES = ['xid', 'int2', 'int4', 'int8', 'numeric', 'timestamp', 'timestamptz'];

/** The mapped tables as the database has them. It is read at start-up, and again if it proves stale. */
export class Schema {
  /** Whether every table is known and matches its mapping. */
  isComplete = false;
  private isStale = true;
  private tables = new Map<Table, StoredTable>();
  private problems = new Map<Table, string>();
  private readonly noted: AmbitError[] = [];
  private readonly warned = new Set<string>();
  warn: ((warning: AmbitError) => void) | undefined;

  constructor(private readonly mapping: Mapping) {}

  /** Has it warn, once each, of the hazards that the catalog shows now or later. */
  reportTo(warn: (warning: AmbitError) => void): void {
    this.warn = warn;
    this.report();
  }

  /** Adds a hazard that start-up has found. */
  note(hazard: AmbitError): void {
    this.noted.push(hazard);
  }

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

  /** The tables that the catalog had when it was last read. */
  get all(): StoredTable[] {
    return [...this.tables.values()];
  }

  has(model: EntityModel): boolean {
    return this.tables.has(tableFor(model));
  }

  of(model: EntityModel): StoredTable {
    const table = tableFor(model);
    const stored = this.tables.get(table);
    if (stored) return stored;
    const message = `${model.name} is mapped to ${table.name}, which ${this.problems.get(table)}.`;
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
      values: [textArray(this.mapping.tables.map(({ name }) => name))],
      take: ({ rows }) =>
        this.adopt(rows.map(([json]) => (json ? (JSON.parse(json) as CatalogTable) : undefined))),
    };
  }

  /** Refuses a root whose version Ambit could not advance. */
  refuseUnversionable(): void {
    this.mapping.refuse(
      [...this.tables.values()].map((table) => [table.model, versionProblem(table)]),
    );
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
    connectTables(tables);
    this.isStale = false;
    this.isComplete = this.problems.size === 0;
    this.report();
  }

  private report(): void {
    if (!this.warn) return;
    for (const hazard of [...this.noted, ...hazardsOf([...this.tables.values()])]) {
      if (!this.warned.has(hazard.message)) this.warn(hazard);
      this.warned.add(hazard.message);
    }
  }
}

function problemOf(table: Table, catalog: CatalogTable): string | undefined {
  const missing = table.columns
    .filter((column) => !catalogColumn(column, catalog))
    .map((column) => column.databaseName);
  if (missing.length > 0)
    return `has no column ${missing.map(quote).join(', ')}. Run the migrations, or correct the mapping`;
  const needsXmin = table.models[0]?.fields.length !== table.columns.length;
  return needsXmin && isOpaque(catalog) && !isView(table.metadata)
    ? 'is a view or a foreign table, and so has no xmin. Map a version column'
    : undefined;
}

function versionProblem({
  model,
  columns,
  isVersionless,
  touchable,
}: StoredTable): AmbitError | undefined {
  const version = columns[model.version ?? -1];
  if (version && !VERSION_TYPES.includes(version.type)) {
    return unsupported(
      `${model.name}.${version.mapped?.propertyPath}`,
      `is a version of type ${version.type}. Use a number or a timestamp.`,
    );
  }
  if (!isVersionless || touchable || model.owned.length + model.links.length === 0)
    return undefined;
  return unsupported(
    model.name,
    'has only generated columns, so a change to a child cannot mark it as changed. Add a version column.',
  );
}
