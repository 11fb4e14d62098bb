import { useShop } from '../shop-store.js';
import type { StoreKind, TestStoreOptions } from '../stores.js';
import { aggregates } from './aggregates.js';
import { blog } from './blog.js';
import { clubRules } from './club-rules.js';
import { constraints } from './constraints.js';
import { control } from './control.js';
import { conversations } from './conversations.js';
import { crossing } from './crossing.js';
import { deadlines } from './deadlines.js';
import { fromSql } from './from-sql.js';
import { getOrAdd } from './get-or-add.js';
import { hooks } from './hooks.js';
import { loading, loadingByConventions } from './loading.js';
import { locks } from './locks.js';
import { lostEdits } from './lost-edits.js';
import { mappers } from './mappers.js';
import { mergingByConventions } from './merging-by-conventions.js';
import { merging } from './merging.js';
import { namedLocks } from './named-locks.js';
import { propagation } from './propagation.js';
import { repositories } from './repositories.js';
import { retry } from './retry.js';
import { savepoints } from './savepoints.js';
import { scopes } from './scopes.js';
import { setWrites } from './set-writes.js';
import { setWritesOfMappings } from './set-writes-of-mappings.js';
import { specifications } from './specifications.js';
import { sql } from './sql.js';
import { values } from './values.js';
import { versions } from './versions.js';

const TOPICS = {
  repositories,
  aggregates,
  constraints,
  scopes,
  propagation,
  savepoints,
  hooks,
  deadlines,
  versions,
  locks,
  namedLocks,
  getOrAdd,
  merging,
  retry,
  control,
  conversations,
  mappers,
  'set-based writes': setWrites,
};

/** Declares the tests that every store must pass. */
export function contract(kind: StoreKind, options: TestStoreOptions = {}): void {
  describe('the shop', () => {
    const shop = useShop(kind, options);
    for (const [name, declare] of Object.entries(
      kind === 'memory' ? TOPICS : { ...TOPICS, sql, fromSql },
    )) {
      describe(name, () => declare(shop));
    }
  });
  describe('loading', () => loading(kind, options));
  describe('loading under conventions', () => loadingByConventions(kind, options));
  describe('lost edits', () => lostEdits(kind, options));
  describe('across relations', () => crossing(kind, options));
  describe('set-based writes of mappings', () => setWritesOfMappings(kind, options));
  describe('specifications', () => specifications(kind, options));
  describe('the club', () => clubRules(kind, options));
  describe('merging under conventions', () => mergingByConventions(kind, options));
  describe('the club under conventions', () => clubRules(kind, options, 'typeorm'));
  describe('the blog', () => blog(kind, options));
  describe('values', () => values(kind, options));
}
