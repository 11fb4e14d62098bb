import { execFileSync } from 'node:child_process';

const context = (name) => ['context', { name }];
const inContext = (kind) => (context, name, more?) => [kind, { context, name, ...more }];
const KINDS = ['aggregate', 'command', 'query', 'route', 'event', 'migration'];
const [aggregate, command, query, route, event, migration] = KINDS.map(inContext);
const box = (fields, more?) => aggregate('sales', 'Box', { fields, ...more });
const edit = (path, from, to) => ['edit', { path: `libs/sales/${path}`, from, to }];
const addWeight = (type) => [
  box('size:integer'),
  edit('domain/src/box/box.ts', 'BoxDetails {', `BoxDetails { readonly weight: ${type};`),
  edit(
    'infrastructure/src/mappings/box.schema.ts',
    'version:',
    "weight: { type: 'numeric', nullable: true }, version:",
  ),
  query('sales', 'GetBox', onBox),
];
const onBox = { aggregate: 'Box' };
const packBox = [box('size:integer'), command('sales', 'PackBox', onBox)];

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
    ['an empty list of fields', [box('')], 'is not a field'],
    ['a field with no type', [box('size:integer, label')], '"label" is not a field'],
    ['fields with no comma between', [box('a:text b:text')], 'with commas between'],
    ['an unknown type', [box('size:constructor')], 'Use one of: text, integer'],
    ['code as the name of a field', [box('a";drop:text')], 'cannot be a name'],
    ['a field in two spellings', [box('dueOn:date, due_on?:date')], 'dueOn is given twice'],
    ['a field that every aggregate has', [box('version:integer')], 'its own version'],
    ['a field that every object has', [box('toString:text')], 'its own toString'],
    ['a field that every table has', [box('xmin:integer')], 'its own xmin'],
    ['too many fields', [box(Array(101).fill('a:text').join())], 'up to 100'],
    ['a finder of no field', [box('size:integer', { finder: 'name' })], 'must name a field: size'],
    ['an event that exists', [event('sales', 'OrderPlaced')], 'give only --handler'],
    ['a keyword in an event', [event('sales', 'Boxed', { fields: 'class:text' })], 'reserves'],
    ['a handler in no context', [event('sales', 'Boxed', { handler: 'x' })], 'no context x'],
    ['a migration that exists', [migration('sales', 'CreateSales')], 'already has the migration'],
    ['a route for no message', [route('sales', 'Nothing')], 'has no command or query Nothing'],
    ['a route for another form', [route('sales', 'CancelOrder')], 'controller by hand'],
    [
      'a route twice',
      [...packBox, route('sales', 'PackBox'), route('sales', 'PackBox')],
      'already has a PackBoxController',
    ],
    [
      'a path that is served',
      [...packBox, route('sales', 'PackBox', { path: 'orders/1/ship' })],
      'already serves POST /orders/:id/ship',
    ],
    [
      'an id in a path that takes none',
      [...packBox, route('sales', 'PackBox', { path: 'boxes/:id' })],
      'cannot be its path',
    ],
  ];
  let errors, extended, reacting, followed, unfollowed;

  beforeAll(() => {
    const voucher = { aggregate: 'gift-box' };
    [extended, reacting, followed, unfollowed, ...errors] = tryCalls(
      [
        aggregate('sales', 'gift_box'),
        command('sales', 'PackGiftBox', voucher),
        query('sales', 'GetGiftBox', voucher),
        query('sales', 'FindGiftBox', voucher),
      ],
      [event('sales', 'OrderPlaced', { handler: 'inventory' })],
      addWeight('string | null'),
      addWeight('Weight'),
      ...refusals.map(([, calls]) => calls),
    );
  });

  refusals.forEach(([what, , message], index) => {
    it(`refuses ${what}`, () => expect(errors[index]).toEqual(expect.stringContaining(message)));
  });

  it('follows a field that was added by hand, unless it has a type of its own', () => {
    const views = 'libs/sales/application/src/views/box-views.ts';
    expect(followed[views]).toContain('readonly weight: string | null;');
    expect(unfollowed[views]).toContain('readonly name: string;');
  });

  it('adds a handler of an existing event, and edits no other context', () => {
    expect(Object.keys(reacting).sort()).toEqual([
      'libs/inventory/application/src/handlers.ts',
      'libs/inventory/application/src/index.ts',
      'libs/inventory/application/src/on-order-placed/on-order-placed.handler.ts',
    ]);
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
