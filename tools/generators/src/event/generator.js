import { formatFiles } from '@nx/devkit';
import ts from 'typescript';
import { parseFields } from '../fields/parse-fields.js';
import { addFiles } from '../workspace/add-files.js';
import { Context } from '../workspace/context.js';
import { nameOf } from '../workspace/name.js';

/** @typedef {import('../workspace/name.js').Name} Name */

/** @type {import('@nx/devkit').Generator<{ context: string, name: string, fields?: string, handler?: string }>} */
export default async function generateEvent(tree, options) {
  const publisher = Context.existing(tree, options.context);
  const listener =
    options.handler === undefined ? undefined : Context.existing(tree, options.handler);
  const event = nameOf(options.name);
  const isPublished = publisher.sourceOf('contracts', event.type) !== undefined;
  if (isPublished && (!listener || options.fields !== undefined)) {
    throw new Error(
      `${publisher.name.file} already publishes ${event.type}. To react to it, give only --handler=<context>.`,
    );
  }
  if (!isPublished) publish(publisher, event, options.fields ?? 'id:text');
  if (listener) addHandler(listener, publisher, event);
  await formatFiles(tree);
  if (isPublished) return undefined;
  return () =>
    console.log(
      `${event.type} is new. Raise it in an aggregate with this.record(new ${event.type}(…)).`,
    );
}

/**
 * @param {Context} context
 * @param {Name} event
 * @param {string} list
 * @returns {void}
 */
function publish(context, event, list) {
  const fields = parseFields(list);
  const refused = fields.find(({ name }) => isReserved(name.value));
  if (refused)
    throw new Error(`JavaScript reserves the name ${refused.name.value}. Rename that field.`);
  context.claim(event.type);
  addFiles(context, new URL('templates/event', import.meta.url), { event, fields });
  context.file('contracts', 'index.ts').export([event.type], `./${event.file}.js`);
}

/**
 * @param {Context} context
 * @param {Context} publisher
 * @param {Name} event
 * @returns {void}
 */
function addHandler(context, publisher, event) {
  const reaction = nameOf(`On${event.type}`);
  context.claim(`${reaction.type}Handler`);
  addFiles(context, new URL('templates/handler', import.meta.url), {
    event,
    reaction,
    publisher: publisher.name,
  });
  context.registerHandler(reaction);
}

/**
 * @param {string} word
 * @returns {boolean} Whether it cannot be a parameter that is also a property.
 */
function isReserved(word) {
  const kind = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, word).scan();
  const isKeyword =
    kind >= ts.SyntaxKind.FirstReservedWord && kind <= ts.SyntaxKind.LastFutureReservedWord;
  return isKeyword || ['arguments', 'await', 'constructor', 'eval'].includes(word);
}
