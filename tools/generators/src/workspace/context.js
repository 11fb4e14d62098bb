import { argumentOf, valueOf } from '../edit/finders.js';
import { SourceFile } from '../edit/source-file.js';
import { nameOf } from './name.js';

export const LAYERS = /** @type {const} */ ([
  'contracts',
  'domain',
  'application',
  'infrastructure',
]);

const BINDING = /\{\s*provide:\s*(\w+),\s*(aggregate|useClass):\s*(\w+),?\s*\}/g;

/** @typedef {import('./name.js').Name} Name */

/**
 * @typedef {object} Bound An aggregate, as the context's module binds it.
 * @property {Name} aggregate
 * @property {Name} port
 * @property {string | undefined} adapter The class that serves the port, if it has its own.
 */

/**
 * @param {Bound} bound
 * @returns {string} Its line in `AmbitModule.forFeature`.
 */
export function bindingOf({ aggregate, port, adapter }) {
  return `{ provide: ${port.type}, ${adapter ? `useClass: ${adapter}` : `aggregate: ${aggregate.type}`} }`;
}

/** The libraries of one bounded context, and the lists in them that do its wiring. */
export class Context {
  /**
   * @param {import('@nx/devkit').Tree} tree
   * @param {string} name
   */
  constructor(tree, name) {
    this.tree = tree;
    this.name = nameOf(name);
    this.root = `libs/${this.name.file}`;
  }

  /**
   * @param {import('@nx/devkit').Tree} tree
   * @param {string} name
   * @returns {Context}
   */
  static existing(tree, name) {
    const context = new Context(tree, name);
    if (tree.exists(context.module.path)) return context;
    throw new Error(
      `There is no context ${name}. Make it with: npm run generate context ${context.name.file}`,
    );
  }

  /** @returns {SourceFile} */
  get module() {
    return this.file('infrastructure', `${this.name.file}.module.ts`);
  }

  /**
   * @param {(typeof LAYERS)[number]} layer
   * @param {string} path Under the layer's `src`.
   * @returns {SourceFile}
   */
  file(layer, path) {
    return new SourceFile(this.tree, `${this.root}/${layer}/src/${path}`);
  }

  /**
   * The file from which a library's index exports this name.
   * @param {(typeof LAYERS)[number]} layer
   * @param {string} name
   * @returns {SourceFile | undefined}
   */
  sourceOf(layer, name) {
    const index = this.file(layer, 'index.ts');
    const module = index.exists ? index.moduleOf(name) : undefined;
    if (!module?.startsWith('./')) return undefined;
    return this.file(layer, module.slice(2).replace(/js$/, 'ts'));
  }

  /** @returns {Bound[]} */
  aggregates() {
    const list = this.module.find(argumentOf('AmbitModule.forFeature'), 'AmbitModule.forFeature');
    return [...list.getText().matchAll(BINDING)].flatMap(([, port = '', key, served]) => {
      const adapter = key === 'useClass' ? served : undefined;
      const declared = new RegExp(`class ${port} extends Repository<\\s*(\\w+)`);
      const aggregate = adapter ? this.sourceOf('domain', port)?.text.match(declared)?.[1] : served;
      return aggregate ? [{ aggregate: nameOf(aggregate), port: nameOf(port), adapter }] : [];
    });
  }

  /**
   * The aggregate of this name, or the only one.
   * @param {string | undefined} wanted
   * @returns {Bound}
   */
  aggregate(wanted) {
    const all = this.aggregates();
    const [found, second] = all.filter(
      ({ aggregate }) => !wanted || aggregate.type === nameOf(wanted).type,
    );
    if (found && !second) return found;
    const { file } = this.name;
    throw new Error(
      all.length === 0
        ? `${file} has no aggregate. Make one with: npm run generate aggregate ${file} <Name>`
        : `Name an aggregate of ${file} with --aggregate: ${all.map(({ aggregate }) => aggregate.type).join(', ')}.`,
    );
  }

  /**
   * Refuses names that the context's libraries already export.
   * @param {...string} types
   * @returns {void}
   */
  claim(...types) {
    const indexes = LAYERS.map((layer) => this.file(layer, 'index.ts'));
    const exported = indexes.flatMap((index) => (index.exists && index.text.match(/\w+/g)) || []);
    const taken = types.find(
      (type, index) => exported.includes(type) || types.indexOf(type) < index,
    );
    if (taken) throw new Error(`${this.name.file} already has the name ${taken}. Choose another.`);
  }

  /**
   * Imports a name into a file, and adds it to the context's list there, such as `salesHandlers`.
   * @param {SourceFile} file
   * @param {'Entities' | 'Handlers' | 'Migrations'} list
   * @param {string} item
   * @param {string} module
   * @returns {void}
   */
  register(file, list, item, module) {
    const variable = this.name.value + list;
    file.append(valueOf(variable), variable, item).import([item], module);
  }

  /**
   * The timestamp of a new migration. TypeORM runs them in the order of these.
   * @returns {number}
   */
  nextTimestamp() {
    const taken = this.tree
      .children(this.file('infrastructure', 'migrations').path)
      .map((name) => this.file('infrastructure', `migrations/${name}`))
      .filter(({ path }) => this.tree.isFile(path))
      .map(({ text }) => Number(/name = '\w*?(\d{13})'/.exec(text)?.[1] ?? 0));
    return Math.max(Date.now(), ...taken.map((timestamp) => timestamp + 1));
  }

  /**
   * Exports a command or a query with its handler, and registers the handler.
   * @param {Name} message
   * @param {'command' | 'query'} kind
   * @returns {void}
   */
  registerUseCase(message, kind) {
    const { type, file } = message;
    this.file('application', 'index.ts').export([type], `./${file}/${file}.${kind}.js`);
    this.registerHandler(message);
  }

  /**
   * @param {Name} useCase
   * @returns {void}
   */
  registerHandler({ type, file }) {
    const path = `./${file}/${file}`;
    this.file('application', 'index.ts').export([`${type}Handler`], `${path}.handler.js`);
    this.register(
      this.file('application', 'handlers.ts'),
      'Handlers',
      `${type}Handler`,
      `${path}.handler.js`,
    );
  }
}
