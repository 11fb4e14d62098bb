import ts from 'typescript';

/** @typedef {import('./source-file.js').Finder} Finder */

/**
 * The value of the variable or the property that has this name.
 * @param {string} name
 * @returns {Finder}
 */
export function valueOf(name) {
  return (node) =>
    (ts.isVariableDeclaration(node) || ts.isPropertyAssignment(node)) &&
    node.name.getText() === name &&
    node.initializer;
}

/**
 * The definition of the type that has this name.
 * @param {string} name
 * @returns {Finder}
 */
export function typeOf(name) {
  return (node) => ts.isTypeAliasDeclaration(node) && node.name.text === name && node.type;
}

/**
 * The first argument of a call of this function.
 * @param {string} name
 * @returns {Finder}
 */
export function argumentOf(name) {
  return (node) =>
    ts.isCallExpression(node) && node.expression.getText() === name && node.arguments[0];
}

/**
 * The interface that has this name.
 * @param {string} name
 * @returns {Finder}
 */
export function interfaceOf(name) {
  return (node) => ts.isInterfaceDeclaration(node) && node.name.text === name && node;
}

/**
 * The class that has this name.
 * @param {string} name
 * @returns {Finder}
 */
export function classOf(name) {
  return (node) => ts.isClassDeclaration(node) && node.name?.text === name && node;
}
