import { execFileSync } from 'node:child_process';

const context = (name) => ['context', { name }];
const inContext = (kind) => (context, name, more?) => [kind, { context, name, ...more }];
const [aggregate, command, query] = ['aggregate', 'command', 'query'].map(inContext);

// Nx's native code does not load inside Jest.
const tryCalls = (...runs) =>
  JSON.parse(
    execFileSync(process.execPath, ['tools/generators/test/try-calls.js', JSON.stringify(runs)], {
      encoding: 'utf8',
    }),
  );

describe('a generator', () => {
  const refusals = [
    ['a path as a name', [context('../outside')], 'cannot be a name'],
    ['code as a name', [aggregate('sales', "A'); drop")], 'cannot be a name'],
    ['a name that PostgreSQL would cut', [context('a'.repeat(64))], 'up to 50'],
    ['a context that exists', [context('Sales')], 'libs/sales exists'],
    ['a schema of the system', [context('public')], 'is taken'],
    ['an unknown context', [command('nowhere', 'Go')], 'generate context nowhere'],
    ['a name that the templates use', [aggregate('sales', 'Command')], 'uses the name Command'],
    ['an aggregate that exists', [aggregate('sales', 'order')], 'already has the name Order'],
    [
      'a plural that is the name',
      [aggregate('sales', 'Sheep', { plural: 'Sheep' })],
      'already has',
    ],
    ['a command that exists', [command('sales', 'PlaceOrder')], 'already has the name PlaceOrder'],
    ['a command with no aggregate', [context('trial'), command('trial', 'Go')], 'has no aggregate'],
    ['a choice of aggregates', [query('sales', 'GetThing')], '--aggregate: Customer, Order'],
  ];
  let errors, extended;

  beforeAll(() => {
    const voucher = { aggregate: 'gift-box' };
    [extended, ...errors] = tryCalls(
      [
        aggregate('sales', 'gift_box'),
        command('sales', 'PackGiftBox', voucher),
        query('sales', 'GetGiftBox', voucher),
        query('sales', 'FindGiftBox', voucher),
      ],
      ...refusals.map(([, calls]) => calls),
    );
  });

  refusals.forEach(([what, , message], index) => {
    it(`refuses ${what}`, () => expect(errors[index]).toEqual(expect.stringContaining(message)));
  });

  it('adds to the lists of a context that was written by hand, once each', () => {
    const module = extended['libs/sales/infrastructure/src/sales.module.ts'];
    expect(module).toContain('{ provide: Orders, useClass: StoredOrders },');
    expect(module).toContain('{ provide: GiftBoxes, aggregate: GiftBox },');
    expect(module.match(/useClass: GiftBoxProjections/g)).toHaveLength(1);
    expect(module.match(/from '@desk\/sales\/domain'/g)).toHaveLength(1);
    expect(extended['libs/sales/application/src/handlers.ts']).toContain(
      '  FindGiftBoxHandler,\n]',
    );
    expect(extended['libs/sales/domain/src/sales-error.ts']).toContain("'INVALID_NAME'");
    expect(Object.keys(extended).filter((path) => !path.startsWith('libs/sales/'))).toEqual([]);
  });
});
