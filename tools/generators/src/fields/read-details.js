import ts from 'typescript';
import { interfaceOf, valueOf } from '../edit/finders.js';
import { spellingsOf } from '../workspace/name.js';
import { Details } from './details.js';
import { FIELD_TYPES } from './field-types.js';

/**
 * An aggregate's fields as they are now: the members of its interface, with their mapped types.
 * @param {import('../workspace/context.js').Context} context
 * @param {import('../workspace/name.js').Name} aggregate
 * @returns {Details}
 */
export function readDetails(context, aggregate) {
  const name = `${aggregate.type}Details`;
  const source = context.sourceOf('domain', aggregate.type);
  const takesDetails = new RegExp(`interface ${name}\\b[^]*static create\\([^)]*\\b${name}\\b`);
  if (!source || !takesDetails.test(source.text)) return new Details(aggregate);

  const mapping = context.file('infrastructure', `mappings/${aggregate.file}.schema.ts`);
  const columns = mapping.exists ? mapping.find(valueOf('columns'), 'columns') : undefined;
  const { members } = /** @type {ts.InterfaceDeclaration} */ (source.find(interfaceOf(name), name));
  const fields = [];
  for (const member of members.filter(ts.isPropertySignature)) {
    const field = columns && fieldOf(member, columns);
    if (!field) {
      console.warn(
        `${name}.${member.name.getText()} is not mapped as one of: ${[...FIELD_TYPES.keys()].join(', ')}. So the new code is written against a field \`name\`. Replace that with your own.`,
      );
      return new Details(aggregate);
    }
    fields.push(field);
  }
  return new Details(aggregate, fields);
}

/**
 * @param {ts.PropertySignature} member
 * @param {ts.Node} columns
 * @returns {import('./parse-fields.js').Field | undefined}
 */
function fieldOf(member, columns) {
  const property = member.name.getText();
  const column =
    ts.forEachChild(columns, (node) => valueOf(property)(node) || undefined)?.getText() ?? '';
  const type = [...FIELD_TYPES.values()].find((each) => column.includes(`type: '${each.column}'`));
  if (!type || member.type?.getText().replace(' | null', '') !== type.typescript) return undefined;
  const name = { ...spellingsOf(property), value: property };
  return { name, type, optional: column.includes('nullable: true') };
}
