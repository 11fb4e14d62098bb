import { checkOptionNames, invalidOption } from '@ambit/core/internal';
import { quote } from '../mapping/table.js';

const TYPES = ['text', 'uuid', 'integer', 'bigint'] as const;

export type TenantPolicyOptions =
  | {
      /** The column that holds the tenant. */
      readonly column: string;
      /** Default `text`. */
      readonly type?: (typeof TYPES)[number];
    }
  | {
      /** For a table with no tenant column: the table that it belongs to, which has a policy. */
      readonly owner: string;
      /** The owner's column for each of this table's: `{ order_id: 'id' }`. */
      readonly on: Readonly<Record<string, string>>;
    };

/**
 * SQL for a migration, which confines a table to the tenant of `rowLevelSecurity`, for its owner
 * too. With no tenant set, no row is seen or written. A table's name may start with its schema.
 */
export function tenantPolicy(table: string, options: TenantPolicyOptions): string {
  const name = tableName('table', table);
  return [
    `alter table ${name} enable row level security, force row level security`,
    `drop policy if exists ambit_tenant on ${name}`,
    `create policy ambit_tenant on ${name} using (${condition(name, options)})`,
  ].join(';\n');
}

function condition(table: string, options: TenantPolicyOptions): string {
  checkOptionNames(options, ['column', 'type', 'owner', 'on']);
  if ('owner' in options) {
    const pairs = Object.entries(options.on ?? {}).map(
      ([ours, theirs]) => `ambit_owner.${quote(theirs)} = ${table}.${quote(ours)}`,
    );
    if (pairs.length === 0) throw invalidOption('on', options.on, "such as { order_id: 'id' }");
    const owner = tableName('owner', options.owner);
    return `exists (select from ${owner} ambit_owner where ${pairs.join(' and ')})`;
  }
  const { column, type = 'text' } = options;
  if (typeof column !== 'string') throw invalidOption('column', column, "a column's name");
  if (!TYPES.includes(type)) throw invalidOption('type', type, `one of ${TYPES.join(', ')}`);
  // Once a transaction has set it, the setting is empty in later ones, and no longer null.
  return `${quote(column)} = nullif(current_setting('ambit.tenant', true), '')::${type}`;
}

function tableName(option: string, name: unknown): string {
  if (typeof name === 'string' && name) return name.split('.').map(quote).join('.');
  throw invalidOption(option, name, "a table's name");
}
