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
  const takesDetails = new RegExp(`static create\\([^)]*\\b${name}\\b`);
  if (!source || !takesDetails.test(source.text)) return new Details(aggregate);

  const mapping = context.file('infrastructure', `mappings/${aggregate.file}.schema.ts`);
  const columns = mapping.find(valueOf('columns'), 'columns');
  const { members } = /** @type {ts.InterfaceDeclaration} */ (source.find(interfaceOf(name), name));
  const fields = members.filter(ts.isPropertySignature).map((member) => {
    const property = member.name.getText();
    const column =
      ts.forEachChild(columns, (node) => valueOf(property)(node) || undefined)?.getText() ?? '';
    const mapped = /\btype: '(\w+)'/.exec(column)?.[1];
    const type = [...FIELD_TYPES.values()].find((each) => each.column === mapped);
    const optional = /\bnullable: true/.test(column);
    if (!type || member.type?.getText().replace(' | null', '') !== type.typescript) {
      const known = [...FIELD_TYPES.values()].map((each) => `${each.column} (${each.typescript})`);
      throw new Error(
        `The generators cannot follow ${name}.${property}. In ${mapping.path}, it needs a column of one of these types: ${known.join(', ')}.`,
      );
    }
    return { name: { ...spellingsOf(property), value: property }, type, optional };
  });
  return new Details(aggregate, fields);
}
