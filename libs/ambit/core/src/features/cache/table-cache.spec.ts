import { jest } from '@jest/globals';
import { TableCache } from './table-cache.js';

const copy = new Map();
const load = async () => copy;

afterEach(() => jest.restoreAllMocks());

it('lets a copy expire, counted from when its load began', async () => {
  const now = jest.spyOn(performance, 'now').mockReturnValue(0);
  const table = new TableCache({ type: Object, maxAge: 100 });
  await table.fill('a', async () => (now.mockReturnValue(99), copy));
  expect(table.get('a')).toBe(copy);
  now.mockReturnValue(100);
  expect(table.get('a')).toBeUndefined();
});

it('keeps no copy whose load a commit overtook', async () => {
  const table = new TableCache({ type: Object });
  expect(await table.fill('a', async () => (table.invalidate(), copy))).toBe(copy);
  expect(table.get('a')).toBeUndefined();
});

it('drops the tenant that was used longest ago', async () => {
  const table = new TableCache({ type: Object, maxTenants: 2 });
  await table.fill('a', load);
  await table.fill('b', load);
  table.get('a');
  await table.fill('c', load);
  expect(['a', 'b', 'c'].filter((tenant) => table.get(tenant))).toEqual(['a', 'c']);
});
