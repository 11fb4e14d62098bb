import {
  ChangeUser,
  ChoosePassword,
  InviteUser,
  IssueLink,
  OfferSetup,
  SetUp,
  SignIn,
  SignOut,
} from '@desk/identity/application';
import { AddProduct, CorrectProduct, ImportProducts, Restock } from '@desk/inventory/application';
import {
  AmendOrder,
  CancelOrder,
  ConfirmOrder,
  CorrectCustomer,
  ExpireOrder,
  ImportCustomers,
  PlaceOrder,
  ReaddressOrder,
  RebuildDailySales,
  ShipOrder,
} from '@desk/sales/application';
import { OrderPlaced, OrderWithdrawn } from '@desk/sales/contracts';
import {
  AddSample,
  ImportBatch,
  ImportHistory,
  RetireSample,
  SAMPLE_IDS,
  UndoImport,
} from '../src/index.js';

/** One way to use the desk, and the things that it can touch, or `*` for all. Two that share one make a pair. */
export type Use = readonly [touches: string, message: (seeded: any) => object];

export interface Scene {
  /** Fills an empty desk, and gives what the uses need to know. */
  seed(desk: any): Promise<unknown>;
  readonly uses: Record<string, Use>;
  /** For the uses with many trips: about as many schedules as interrupt one of a pair once. */
  readonly limits?: Record<string, number>;
}

/** The commands that can share no order, product or user with another, and why. */
export const LONERS = {
  AnalyzeTables: 'It only gathers statistics.',
};

const [TEA] = SAMPLE_IDS.products;
const [CAFE] = SAMPLE_IDS.customers;
const PASSWORD = 'a long enough password';

const lines = (quantity: number, productId = TEA) => [{ productId, quantity }];
const product = (id: string, stock = 10) => ({
  id,
  name: id,
  unitPrice: '2.50',
  stock,
  reorderLevel: 0,
  discontinued: false,
});
const pastOrder = (id: string, productId: string, shipment: any = null) => ({
  id,
  customerId: null,
  placedAt: new Date('2024-03-05'),
  freight: '0',
  shipToName: null,
  shipTo: {},
  shipment,
  lines: [{ productId, description: null, unitPrice: '2.50', quantity: 1, discount: '0' }],
});
const batch = (digest: string, kind: any, command: any) =>
  new ImportBatch({ digest, files: `${digest}.csv`, undoneBefore: 0 }, kind, command);
const sale = (orderId: string) => ({ orderId, fromVersion: 0, revenue: '0' });
const person = (name: string) => ({ email: `${name}@example.test`, name, password: PASSWORD });

export const SCENES: Record<string, Scene> = {
  // Of 10 teas an open order holds 2, so that a larger order and a new one cannot both have theirs.
  'an open order': {
    async seed({ send, sql }) {
      await send(new ImportCustomers([{ id: CAFE, name: 'Café', address: { country: 'UK' } }]));
      await send(new ImportProducts([product(TEA), product('JAM')]));
      const place = (wanted: any) => send(new PlaceOrder({ customerId: CAFE, lines: wanted }));
      const withdrawn = await place(lines(1, 'JAM'));
      await send(new CancelOrder(withdrawn));
      await sql(`update desk.sample set state = 'active'`);
      const open = await place([...lines(2), ...lines(1, 'JAM')]);
      await send(new CorrectCustomer(CAFE, { address: { city: 'York' } }));
      return { withdrawn, open };
    },
    uses: {
      place: ['tea customer', () => new PlaceOrder({ customerId: CAFE, lines: lines(6) })],
      'place with a key': [
        'jam',
        () =>
          new PlaceOrder({ newCustomer: { name: 'Deli' }, lines: lines(6, 'JAM') }, { key: 'k' }),
      ],
      amend: ['order tea jam', ({ open }) => new AmendOrder(open, lines(8))],
      confirm: ['order', ({ open }) => new ConfirmOrder(open)],
      ship: ['order', ({ open }) => new ShipOrder(open, { carrier: 'Post' })],
      cancel: ['order tea jam', ({ open }) => new CancelOrder(open, 'Too late')],
      expire: ['order tea jam', ({ open }) => new ExpireOrder(open)],
      'prepare its shipment': ['order', ({ open }) => new OrderPlaced(sale(open), new Date())],
      'prepare a withdrawn shipment': [
        'withdrawn',
        ({ withdrawn }) => new OrderPlaced(sale(withdrawn), new Date()),
      ],
      'cancel a withdrawn shipment': [
        'withdrawn',
        ({ withdrawn }) => new OrderWithdrawn(sale(withdrawn)),
      ],
      readdress: ['order customer', ({ open }) => new ReaddressOrder(open)],
      'correct the customer': [
        'customer',
        () => new CorrectCustomer(CAFE, { address: { country: 'France' } }),
      ],
      'correct the product': ['tea', () => new CorrectProduct(TEA, { unitPrice: '3', stock: 5 })],
      restock: ['tea', () => new Restock(TEA, 5)],
      'import the product': ['tea', () => new ImportProducts([product(TEA)])],
      'import an order of it': ['tea', () => new ImportHistory([pastOrder('P-1', TEA)])],
      'count the sales again': ['order', () => new RebuildDailySales()],
      'retire the sample': ['*', () => new RetireSample()],
    },
    limits: { 'retire the sample': 34 },
  },

  'an imported order': {
    async seed({ send }) {
      await send(new RetireSample());
      await send(new ImportProducts([product('JAM')]));
      await send(new ImportHistory([pastOrder('P-1', 'JAM')]));
    },
    uses: {
      ship: ['order', () => new ShipOrder('P-1', { carrier: 'Post' })],
      cancel: ['order', () => new CancelOrder('P-1')],
      confirm: ['order', () => new ConfirmOrder('P-1')],
      'import it again': ['order', () => new ImportHistory([pastOrder('P-1', 'JAM')])],
      'import it as shipped': [
        'order',
        () => {
          const shipment = { carrier: 'Post', shippedAt: new Date('2024-03-06') };
          return new ImportHistory([pastOrder('P-1', 'JAM', shipment)]);
        },
      ],
    },
  },

  // The other scenes pair these commands with each other. Here each meets the undo.
  'an import that can be undone': {
    async seed({ send }) {
      await send(new RetireSample());
      await send(batch('a', 'customers', new ImportCustomers([{ id: 'C', name: 'Café' }])));
      await send(batch('a', 'products', new ImportProducts([product('JAM')])));
      const order = { ...pastOrder('P-1', 'JAM'), customerId: 'C' };
      const { importId } = await send(batch('a', 'orders', new ImportHistory([order])));
      await send(new AddProduct(product('NUT')));
      const own = new PlaceOrder({ newCustomer: { name: 'Deli' }, lines: lines(1, 'NUT') });
      return { importId, own: await send(own) };
    },
    uses: {
      undo: ['*', ({ importId }) => new UndoImport(importId)],
      'order its product': [
        '',
        () => new PlaceOrder({ newCustomer: { name: 'Inn' }, lines: lines(1, 'JAM') }),
      ],
      'order for its customer': [
        '',
        () => new PlaceOrder({ customerId: 'C', lines: lines(1, 'NUT') }),
      ],
      'amend in its product': ['', ({ own }) => new AmendOrder(own, lines(1, 'JAM'))],
      restock: ['', () => new Restock('JAM', 5)],
      'correct its product': ['', () => new CorrectProduct('JAM', { unitPrice: '3' })],
      'correct its customer': ['', () => new CorrectCustomer('C', { name: 'Bistro' })],
      confirm: ['', () => new ConfirmOrder('P-1')],
      ship: ['', () => new ShipOrder('P-1')],
      cancel: ['', () => new CancelOrder('P-1')],
      'import an order of its product': [
        'batch',
        () => batch('b', 'orders', new ImportHistory([pastOrder('P-2', 'JAM')])),
      ],
    },
    limits: { undo: 24, 'import an order of its product': 30 },
  },

  'an empty desk': {
    seed: async () => undefined,
    uses: {
      'add the sample': ['sample product', () => new AddSample()],
      'retire the sample': ['sample', () => new RetireSample()],
      'add a product': ['product', () => new AddProduct(product(TEA, 99))],
      'import a product': ['product', () => new ImportProducts([product(TEA, 99)])],
      'import an order': ['order', () => new ImportHistory([pastOrder('P-1', 'JAM')])],
      'import a customer': ['customer', () => new ImportCustomers([{ id: 'C', name: 'Café' }])],
    },
    limits: { 'add the sample': 22 },
  },

  'no user': {
    seed: ({ send }) => send(new OfferSetup()),
    uses: {
      offer: ['user', () => new OfferSetup()],
      'set up ann': ['user', (token) => new SetUp(token, person('ann'))],
      'set up bob': ['user', (token) => new SetUp(token, person('bob'))],
    },
  },

  // Ann and Bob are admins. Cy is signed in, and has a link from Bob for a new password.
  'three users': {
    async seed({ send }) {
      const { user: ann } = await send(new SetUp(await send(new OfferSetup()), person('ann')));
      const invite = async (name: string, role: any) => {
        const { token } = await send(new InviteUser({ ...person(name), role }, ann.id));
        return send(new ChoosePassword(token, PASSWORD));
      };
      const [{ user: bob }, session] = [await invite('bob', 'admin'), await invite('cy', 'clerk')];
      const link = await send(new IssueLink({ id: session.user.id }, bob.id));
      return { ann: ann.id, bob: bob.id, cy: session.user.id, session: session.token, link };
    },
    uses: {
      'ann demotes bob': ['bob', ({ ann, bob }) => new ChangeUser(ann, bob, { role: 'clerk' })],
      'bob disables ann': ['bob', ({ ann, bob }) => new ChangeUser(bob, ann, { disabled: true })],
      'bob disables cy': ['bob cy', ({ bob, cy }) => new ChangeUser(bob, cy, { disabled: true })],
      'ann renames cy': ['cy', ({ ann, cy }) => new ChangeUser(ann, cy, { name: 'Cyrus' })],
      'bob gives cy a link': ['bob cy', ({ bob, cy }) => new IssueLink({ id: cy }, bob)],
      'cy chooses a password': ['bob cy', ({ link }) => new ChoosePassword(link, `${PASSWORD}!`)],
      'cy signs in': [
        'cy',
        () => new SignIn({ email: person('cy').email, address: '127.0.0.1' }, PASSWORD),
      ],
      'cy signs out': ['cy', ({ session }) => new SignOut(session)],
      'bob invites di': [
        'bob di',
        ({ bob }) => new InviteUser({ ...person('di'), role: 'clerk' }, bob),
      ],
      'ann invites di with a key': [
        'di',
        ({ ann }) => new InviteUser({ ...person('di'), role: 'viewer' }, ann, 'k'),
      ],
    },
  },
};
