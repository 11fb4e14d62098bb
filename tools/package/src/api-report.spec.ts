import { apiReport } from './api-report.js';

const entries = [{ specifier: 'shop', bundle: 'index' }];
const order = 'interface Order { id: string }';
const till = 'declare class Till { open(order: Order): void }';
const exported = 'export { Till }; export type { Order };';
const report = (index, shared = '') => apiReport({ index, shared }, entries);
const before = report(order + till + exported);

describe('the report of the public API', () => {
  it.each([
    ['a removed export', `${order + till} export { Till };`],
    ['a value that became a type', `${order + till} export type { Till, Order };`],
    ['a changed member', order.replace('string', 'number') + till + exported],
    ['a changed parameter', order + till.replace('order:', 'order?:') + exported],
    ['an augmentation', `${order + till + exported} declare module 'other' { interface A {} }`],
  ])('changes with %s', (_, index) => expect(report(index)).not.toBe(before));

  it('stays the same when code moves, or gains a comment or a private member', () => {
    const moved = `import { Order } from './shared.js'; /** Sells. */ ${till.replace('{', '{ private cash;')}`;
    expect(report(moved + exported, `${order} export type { Order };`)).toBe(before);
  });
});
