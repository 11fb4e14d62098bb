import hooks from 'node:async_hooks';
import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

// Not Date or the timers, which a test may fake.
const BUILT_INS = `Array, ArrayBuffer, BigInt, Boolean, Buffer, DataView, Error, JSON, Map, Math,
  Number, Object, Promise, Proxy, Reflect, RegExp, Set, String, Symbol, Uint8Array, WeakMap, WeakSet`;

/** @type {hooks.AsyncLocalStorage<unknown>[]} */
const storages = [];

/**
 * Node copies each storage that was ever used into every later promise, until it is disabled.
 * @extends {hooks.AsyncLocalStorage<unknown>}
 */
class ListedStorage extends hooks.AsyncLocalStorage {
  constructor() {
    super();
    storages.push(this);
  }
}
Object.assign(hooks, { AsyncLocalStorage: ListedStorage });

/** Jest's environment for Node, without two costs that a real process does not have. */
export default class extends TestEnvironment {
  /** @override */
  async setup() {
    await super.setup();
    // In a sandbox, each read of a global is a call into C++. A constant of the same name is not.
    if (this.context) runInContext(`const { ${BUILT_INS} } = globalThis;`, this.context);
  }

  /** @override */
  async teardown() {
    for (const storage of storages.splice(0)) storage.disable();
    await super.teardown();
  }
}
