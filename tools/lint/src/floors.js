import { dirname, relative, resolve, sep } from 'node:path';

/**
 * The folders of Ambit's libraries, lowest first. Each may import only those before it, types
 * included, so none can be on a cycle. The files beside them are the wiring, which is above all.
 * @type {Readonly<Record<string, string>>}
 */
const FLOORS = {
  'core/src': 'base api model port track diff query detached engine features',
  'core/src/engine': 'diagnostics resources events flush load unit calls repository run',
  'core/src/features': 'filters groups cache decorator hosts inspector keyed-pool mapper telemetry',
  'typeorm/src':
    'values connection embedded cache mapping filter listeners manager raw-sql schema specification load flush watch set-write projection session shared store two-phase',
  'nestjs/src':
    'container dispatch durable behaviours config events http pipeline repositories module',
  'outbox/src': 'values plugin messages queue schema history idempotency delivery durable',
  'testing/src': 'memory sandbox stub explore',
  'testing/src/explore': 'run report search serial',
};

const LIBRARIES = resolve(import.meta.dirname, '../../../libs/ambit');

/**
 * What is wrong with one import, if anything.
 * @param {string} file
 * @param {string} target
 * @returns {string | undefined}
 */
function problemOf(file, target) {
  for (const [parent, list] of Object.entries(FLOORS)) {
    const [from, to] = [file, target].map((path) =>
      relative(resolve(LIBRARIES, parent), path).split(sep),
    );
    if (!from?.[1] || !to || from[0] === '..' || to[0] === '..') continue;
    const order = list.split(' ');
    const [own, other] = [from, to].map(([folder = '']) => order.indexOf(folder));
    if (own === -1) return `${parent}/${from[0]} has no floor. Add it to tools/lint/src/floors.js.`;
    if (other === -1 || Number(other) > Number(own))
      return `${parent}/${from[0]} may not import ${to[0]}, which is above it.`;
  }
  return undefined;
}

/** @type {import('eslint').Rule.RuleModule} */
export const floors = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    return {
      'ImportDeclaration, ExportAllDeclaration, ExportNamedDeclaration, ImportExpression, TSImportType'(
        /** @type {import('eslint').Rule.Node & { source?: { value?: unknown } }} */ node,
      ) {
        const specifier = node.source?.value;
        if (typeof specifier !== 'string' || !specifier.startsWith('.')) return;
        const message = problemOf(context.filename, resolve(dirname(context.filename), specifier));
        if (message) context.report({ node, message });
      },
    };
  },
};
