import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const BOUNDARY = ['@nx/enforce-module-boundaries'];
const FLOORS = ['ambit/floors'];
const core = (folder) => `libs/ambit/core/src/${folder}/example.ts`;
const source = (project) => `libs/${project}/src/example.ts`;
const spec = (project) => `libs/${project}/src/example.spec.ts`;

const cases = [
  ['a domain import Ambit’s domain', source('sales/domain'), 'ambit-uow/domain', []],
  ['an application import its domain', source('sales/application'), '@desk/sales/domain', []],
  ['an app import any context', 'apps/api/src/example.ts', '@desk/shipping/application', []],
  [
    'a context import another’s contracts',
    source('shipping/application'),
    '@desk/sales/contracts',
    [],
  ],
  ['no contracts import a domain', source('sales/contracts'), '@desk/sales/domain', BOUNDARY],
  ['no contracts import Nest', source('sales/contracts'), '@nestjs/cqrs', BOUNDARY],
  ['no part of Ambit import contracts', spec('ambit/core'), '@desk/sales/contracts', BOUNDARY],
  ['a test use a test database', spec('sales/domain'), '@tools/postgres', []],
  ['no domain import TypeORM', source('sales/domain'), 'typeorm', BOUNDARY],
  ['no domain import Nest', source('sales/domain'), '@nestjs/common', BOUNDARY],
  ['no domain import Ambit’s core', source('sales/domain'), 'ambit-uow', BOUNDARY],
  ['no domain import its application', source('sales/domain'), '@desk/sales/application', BOUNDARY],
  ['no application import TypeORM', source('sales/application'), 'typeorm', BOUNDARY],
  ['no context import another', source('sales/application'), '@desk/inventory/domain', BOUNDARY],
  ['no test import another context', spec('sales/domain'), '@desk/inventory/domain', BOUNDARY],
  ['no path lead into another project', source('sales/domain'), '../../application/x.js', BOUNDARY],
  ['no source use a test database', source('sales/infrastructure'), '@tools/postgres', BOUNDARY],
  ['no part of Ambit import the desk', source('ambit/typeorm'), '@desk/sales/domain', BOUNDARY],
  ['no part of Ambit’s core import pg', source('ambit/core'), 'pg', BOUNDARY],
  ['a floor import one below it', core('diff'), '../track/tracked.js', []],
  ['no floor import one above it', core('track'), '../diff/draft.js', FLOORS],
  ['no floor import the wiring', core('features'), '../create-ambit.js', FLOORS],
  ['no loader import the unit', core('engine/load'), '../unit/context.js', FLOORS],
  ['no folder go without a floor', core('utils'), '../base/show.js', FLOORS],
  [
    'no app import Ambit’s internals',
    'apps/api/src/example.ts',
    '@ambit/core/internal',
    ['no-restricted-imports'],
  ],
];

describe('the lint', () => {
  let broken;

  beforeAll(() => {
    const imports = JSON.stringify(cases.map(([, file, specifier]) => [file, specifier]));
    const output = execFileSync(process.execPath, ['tools/lint/test/lint-imports.js', imports]);
    broken = JSON.parse(output.toString());
  });

  cases.forEach(([rule, , , expected], index) => {
    it(`lets ${rule}`, () => expect(broken[index]).toEqual(expected));
  });

  describe('reads a graph in which', () => {
    const graph = () => JSON.parse(readFileSync('.nx/workspace-data/project-graph.json', 'utf8'));

    // The rule sees only imports, and not the dependencies that a project.json declares.
    it('no project is on a cycle', () => {
      const { nodes, dependencies } = graph();
      const onCycle = Object.keys(nodes).filter((name) => {
        const reached = new Set(dependencies[name].map(({ target }) => target));
        for (const each of reached)
          dependencies[each]?.forEach(({ target }) => reached.add(target));
        return reached.has(name);
      });
      expect(onCycle).toEqual([]);
    });

    it('each project is linted and tested, and type-checked if it has source', () => {
      const missing = Object.values(graph().nodes).flatMap(({ name, data: { root, targets } }) =>
        ['lint', 'test', ...(existsSync(`${root}/src`) ? ['typecheck'] : [])]
          .filter((target) => !targets[target])
          .map((target) => `${name}:${target}`),
      );
      expect(missing).toEqual([]);
    });
  });
});
