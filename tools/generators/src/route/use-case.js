import ts from 'typescript';
import { classOf } from '../edit/finders.js';
import { readDetails } from '../fields/read-details.js';

/**
 * @typedef {object} UseCase What a route must know of a command or a query.
 * @property {'create' | 'change' | 'act' | 'get'} kind A command that acts takes only an id.
 * @property {string} role
 * @property {import('../workspace/name.js').Name} aggregate
 * @property {import('../workspace/name.js').Name} port
 * @property {import('../fields/details.js').Details} details
 */

/**
 * @param {import('../workspace/context.js').Context} context
 * @param {import('../workspace/name.js').Name} message
 * @returns {UseCase}
 */
export function readUseCase(context, { type }) {
  const source = context.sourceOf('application', type);
  if (!source || !/\.(command|query)\.ts$/.test(source.path)) {
    throw new Error(
      `${context.name.file} has no command or query ${type}. Make it with: npm run generate command ${context.name.file} ${type}`,
    );
  }
  /** @type {(reason: string) => Error} */
  const refusal = (reason) =>
    new Error(`${type} ${reason}. Write its controller by hand, in apps/api.`);
  const handler = context.tree.read(source.path.replace(/\w+\.ts$/, 'handler.ts'), 'utf8') ?? '';

  const [bound, another] = context
    .aggregates()
    .filter(({ aggregate, port }) =>
      new RegExp(`@Inject\\((${port.type}|${aggregate.type}Views)\\)`).test(handler),
    );
  if (!bound || another) throw refusal('does not work on exactly one aggregate');
  const details = readDetails(context, bound.aggregate);

  const values = `${details.variable}: ${details.type}`;
  /** @type {Record<string, UseCase['kind']>} */
  const kinds = {
    [`(${values}) Command<string>`]: 'create',
    [`(id: string, ${values}) Command<void>`]: 'change',
    ['(id: string) Command<void>']: 'act',
    [`(id: string) Query<${bound.aggregate.type}View | undefined>`]: 'get',
  };
  const kind =
    kinds[signatureOf(/** @type {ts.ClassDeclaration} */ (source.find(classOf(type), type)))];
  if (!kind)
    throw refusal(
      `has none of the forms that a route is generated for: ${Object.keys(kinds).join('; ')}`,
    );

  // The desk keeps a handler that names no role for admins.
  const role = /\bauthorize\b/.test(handler)
    ? /authorize: \['(viewer|clerk|admin)'\]/.exec(handler)?.[1]
    : 'admin';
  if (!role) throw refusal('is not authorized by one role');
  return { ...bound, details, kind, role };
}

/**
 * @param {ts.ClassDeclaration} declaration
 * @returns {string} Such as `(id: string) Command<void>`.
 */
function signatureOf({ members, heritageClauses }) {
  const parameters = members.find(ts.isConstructorDeclaration)?.parameters ?? [];
  const list = parameters.map(({ name, type }) => `${name.getText()}: ${type?.getText()}`);
  return `(${list.join(', ')}) ${heritageClauses?.[0]?.types[0]?.getText()}`;
}
