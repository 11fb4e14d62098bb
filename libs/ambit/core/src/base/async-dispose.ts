/** `Symbol.asyncDispose`, also in a VM context of Node 20, such as Jest's, which lacks it. */
export const ASYNC_DISPOSE: symbol = Symbol.asyncDispose ?? Symbol.for('nodejs.asyncDispose');
