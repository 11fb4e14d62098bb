import { formatFiles } from '@nx/devkit';
import { valueOf } from '../edit/finders.js';
import { SourceFile } from '../edit/source-file.js';
import { addFiles } from '../workspace/add-files.js';
import { Context } from '../workspace/context.js';
import { nameOf } from '../workspace/name.js';
import { checkPath } from './path.js';
import { readUseCase } from './use-case.js';

const API = 'apps/api';
const METHODS = { create: 'Post', change: 'Put', act: 'Post', get: 'Get' };

/** @type {import('@nx/devkit').Generator<{ context: string, name: string, path?: string }>} */
export default async function generateRoute(tree, options) {
  const context = Context.existing(tree, options.context);
  const message = nameOf(options.name);
  const useCase = readUseCase(context, message);
  const { kind, port, aggregate } = useCase;
  const usual = { create: '', change: '/:id', act: `/:id/${message.file}`, get: '/:id' }[kind];
  const route = {
    method: METHODS[kind],
    path: options.path ?? port.file + usual,
    hasId: kind !== 'create',
  };

  const module = new SourceFile(tree, `${API}/src/server/api.module.ts`);
  const controller = `${message.type}Controller`;
  if (module.text.match(/\w+/g)?.includes(controller))
    throw new Error(`The API already has a ${controller}.`);
  checkPath(tree, `${API}/src`, route);

  /** @type {(folder: string) => void} */
  const add = (folder) =>
    addFiles(
      context,
      new URL(`templates/${folder}`, import.meta.url),
      { ...useCase, ...route, message },
      API,
    );
  const { file } = context.name;
  add('route');
  // The routes of one aggregate share its schemas, and those of one context share a test server.
  if (!tree.exists(`${API}/src/${file}/${aggregate.file}-schemas.ts`)) add('schemas');
  const spec = new SourceFile(tree, `${API}/test/${file}-routes.spec.ts`);
  if (!spec.exists) add('spec');
  spec
    .insert(spec.text.length, `describe${message.type}(desk);\n`)
    .import([`describe${message.type}`], `./${file}/${message.file}.js`);
  module
    .append(valueOf('controllers'), 'controllers', controller)
    .import([controller], `../${file}/${message.file}.controller.js`);
  await formatFiles(tree);
}
