export { openStore, sqlKind, useStore } from './open-store.js';
export type { StoreKind, TestStore, TestStoreOptions } from './open-store.js';
export { barrier, failureOf, gate, waitForLock } from './races.js';
export { useShop } from './shop-store.js';
export type { Shop } from './shop-store.js';
export * from './shop.js';
export * from './unusual-host.js';
export * as depot from './depot.js';
