import { useShop } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { onEveryStore } from './every-store.js';
import { onServer } from './on-server.js';
import { softDeletes } from './soft-deletes.js';
import { useStoppedClock } from './stage.js';
import { storedValues } from './stored-values.js';
import { tenants } from './tenants.js';

useStoppedClock();

describe.each(['memory', 'pglite'] as const)('a group on %s', (kind) =>
  onEveryStore(useShop(kind)),
);

describe('soft deletes in a group on memory', () => softDeletes('memory'));

describeOnServer('a group on PostgreSQL', () => {
  describe('as on every store', () => onEveryStore(useShop('postgres')));
  describe('over a network', () => onServer(useShop('postgres', { proxy: true, prepare: false })));
  describe('stored values', storedValues);
  describe('soft deletes', () => softDeletes('postgres'));
  describe('tenants', tenants);
});
