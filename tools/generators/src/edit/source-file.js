import ts from 'typescript';

/** @typedef {(node: ts.Node) => ts.Node | undefined | false} Finder Gives what is sought, if this node leads to it. */

/** A TypeScript file of the tree. Edits are made where its syntax says, whatever its layout. */
export class SourceFile {
  /**
   * @param {import('@nx/devkit').Tree} tree
   * @param {string} path
   */
  constructor(tree, path) {
    this.tree = tree;
    this.path = path;
  }

  /** @returns {boolean} */
  get exists() {
    return this.tree.exists(this.path);
  }

  /** @returns {string} */
  get text() {
    const text = this.tree.read(this.path, 'utf8');
    if (text === null) throw new Error(`${this.path} is missing. The generator adds a line to it.`);
    return text;
  }

  /**
   * @param {Finder} finder
   * @param {string} what Names it in the error.
   * @returns {ts.Node}
   */
  find(finder, what) {
    /** @type {(node: ts.Node) => ts.Node | undefined} */
    const visit = (node) => finder(node) || ts.forEachChild(node, visit);
    const found = visit(this.#parse());
    if (!found) throw new Error(`Cannot find ${what} in ${this.path}.`);
    return found;
  }

  /**
   * The module from which this file exports a name.
   * @param {string} name
   * @returns {string | undefined}
   */
  moduleOf(name) {
    const statement = this.#parse()
      .statements.filter(ts.isExportDeclaration)
      .find(({ exportClause }) => exportClause?.getText().match(/\w+/g)?.includes(name));
    return statement?.moduleSpecifier?.getText().slice(1, -1);
  }

  /**
   * Adds an item at the end of an array or object literal.
   * @param {Finder} finder
   * @param {string} what
   * @param {string} item
   * @returns {this}
   */
  append(finder, what, item) {
    const list = this.find(finder, what);
    const items = ts.isArrayLiteralExpression(list)
      ? list.elements
      : ts.isObjectLiteralExpression(list) && list.properties;
    if (!items) throw new Error(`In ${this.path}, ${what} must be written out as a list.`);
    const last = items.at(-1);
    return last ? this.insert(last.end, `, ${item}`) : this.insert(list.end - 1, item);
  }

  /**
   * Imports these names, in the module's statement if there is one.
   * @param {readonly string[]} names
   * @param {string} module
   * @returns {this}
   */
  import(names, module) {
    const imports = this.#parse().statements.filter(ts.isImportDeclaration);
    /** @type {(statement: ts.ImportDeclaration) => string} */
    const from = (statement) => statement.moduleSpecifier.getText().slice(1, -1);
    const same = imports.find((each) => from(each) === module && !each.importClause?.isTypeOnly);
    const bindings = same?.importClause?.namedBindings;
    if (bindings && ts.isNamedImports(bindings)) {
      const all = new Set([...bindings.elements.map((element) => element.getText()), ...names]);
      const sorted = [...all].sort((a, b) => a.localeCompare(b, 'en'));
      return this.insert(bindings.getStart(), `{ ${sorted.join(', ')} }`, bindings.end);
    }
    const statement = `import { ${names.join(', ')} } from '${module}';`;
    const before = imports.findLast((each) => rankOf(from(each)) <= rankOf(module));
    if (before) return this.insert(before.end, `\n${statement}`);
    return this.insert(0, statement + (imports.length > 0 ? '\n' : '\n\n'));
  }

  /**
   * @param {readonly string[]} names
   * @param {string} module
   * @returns {this}
   */
  export(names, module) {
    const exports = this.#parse().statements.filter(ts.isExportDeclaration);
    const empty = exports.find((each) => each.getText() === 'export {};');
    const next = exports.find((each) => (each.moduleSpecifier?.getText() ?? '') > `'${module}'`);
    const statement = `export { ${names.join(', ')} } from '${module}';\n`;
    if (empty) return this.insert(empty.getStart(), statement, empty.end);
    return this.insert(next?.getStart() ?? this.text.length, statement);
  }

  /**
   * @param {number} at
   * @param {string} addition
   * @param {number} [end] Replaces the text up to here.
   * @returns {this}
   */
  insert(at, addition, end = at) {
    const { text } = this;
    this.tree.write(this.path, text.slice(0, at) + addition + text.slice(end));
    return this;
  }

  /** @returns {ts.SourceFile} */
  #parse() {
    return ts.createSourceFile(this.path, this.text, ts.ScriptTarget.Latest, true);
  }
}

/**
 * Packages come first, then the desk's libraries, then files.
 * @param {string} module
 * @returns {string}
 */
function rankOf(module) {
  return `${module.startsWith('.') ? 2 : Number(module.startsWith('@desk/'))}${module}`;
}
