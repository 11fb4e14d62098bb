import { formatFiles } from '@nx/devkit';
import { valueOf } from '../edit/finders.js';
import { readDetails } from '../fields/read-details.js';
import { addFiles } from '../workspace/add-files.js';
import { Context } from '../workspace/context.js';
import { nameOf } from '../workspace/name.js';

/** @type {import('@nx/devkit').Generator<{ context: string, name: string, aggregate?: string, role: string }>} */
export default async function generateQuery(tree, options) {
  const context = Context.existing(tree, options.context);
  const query = nameOf(options.name);
  context.claim(query.type);

  const bound = context.aggregate(options.aggregate);
  const values = {
    ...bound,
    details: readDetails(context, bound.aggregate),
    query,
    role: options.role,
  };
  addFiles(context, new URL('templates/use-case', import.meta.url), values);
  context.registerUseCase(query, 'query');

  // The queries of one aggregate share its views.
  const { type, file } = values.aggregate;
  const [view, views, projections] = [`${type}View`, `${type}Views`, `${type}Projections`];
  const projectionsPath = `./projections/${file}-projections.js`;
  if (!tree.exists(context.file('application', `views/${file}-views.ts`).path)) {
    context.claim(view, views, projections);
    addFiles(context, new URL('templates/views', import.meta.url), values);
    context
      .file('application', 'index.ts')
      .export([views, `type ${view}`], `./views/${file}-views.js`);
    context.module
      .append(valueOf('providers'), 'providers', `{ provide: ${views}, useClass: ${projections} }`)
      .import([views], `@desk/${context.name.file}/application`)
      .import([projections], projectionsPath);
  }
  const index = context.file('infrastructure', 'index.ts');
  if (!index.text.includes(projectionsPath)) index.export([projections], projectionsPath);
  await formatFiles(tree);
}
