import type { ImportedProduct } from '@desk/inventory/application';
import type { CustomerDetails } from '@desk/sales/domain';
import type { HistoryEntry } from '../import-history/import-history.command.js';

const SAMPLE_PREFIX = 'DEMO-';
const DAY = 86_400_000;
const PAST_ORDERS = 60;
const DAYS_APART = 6;

const cafe = customer('CAFE', 'Example Corner Café', 'Leeds', 'UK');
const hotel = customer('HOTEL', 'Example Harbour Hotel', 'Porto', 'Portugal');
const deli = customer('DELI', 'Example Market Deli', 'Ghent', 'Belgium');
const bakery = customer('BAKERY', 'Example Mill Bakery', 'Lyon', 'France');
const canteen = customer('CANTEEN', 'Example Works Canteen', 'Bremen', 'Germany');

const tea = product('TEA', 'Breakfast tea, 500 g', '8.40', 240);
const coffee = product('COFFEE', 'Espresso beans, 1 kg', '21.90', 120);
const cocoa = product('COCOA', 'Drinking chocolate, 750 g', '11.25', 60);
const oil = product('OIL', 'Olive oil, 2 l', '17.60', 45);
const flour = product('FLOUR', 'Rye flour, 5 kg', '7.15', 300);
const honey = product('HONEY', 'Heather honey, 340 g', '6.75', 20);
const saffron = product('SAFFRON', 'Saffron, 2 g', '14.00', 0);

export const sampleCustomers = [cafe, hotel, deli, bakery, canteen];
export const sampleProducts = [tea, coffee, cocoa, oil, flour, honey, saffron];

export const SAMPLE_IDS = {
  customers: sampleCustomers.map(({ id }) => id),
  products: sampleProducts.map(({ id }) => id),
};

export const openSampleOrders = [
  { customerId: hotel.id, lines: [{ productId: tea.id, quantity: 25 }] },
  {
    customerId: cafe.id,
    lines: [
      { productId: coffee.id, quantity: 8 },
      { productId: honey.id, quantity: 12 },
    ],
  },
];

/** Shipped orders from the year before `now`. They grow over the year, and are the same each time. */
export function pastSampleOrders(now: Date): HistoryEntry[] {
  return Array.from({ length: PAST_ORDERS }, (_, index) => {
    const { id, name, address = {} } = nth(sampleCustomers, index + Math.floor(index / 3));
    const placed = now.getTime() - (PAST_ORDERS - index) * DAYS_APART * DAY;
    return {
      id: `${SAMPLE_PREFIX}${1001 + index}`,
      customerId: id,
      placedAt: new Date(placed),
      freight: '9.50',
      shipToName: name,
      shipTo: address,
      shipment: { carrier: 'Example Freight', shippedAt: new Date(placed + DAY) },
      lines: Array.from({ length: 1 + (index % 3) }, (_, line) => {
        const item = nth(sampleProducts, index * 2 + line * 3);
        const quantity = 4 + ((index * 7 + line * 5) % 13) + Math.floor(index / 4);
        const discount = quantity >= 24 ? '0.05' : '0';
        return {
          productId: item.id,
          description: item.name,
          unitPrice: item.unitPrice,
          quantity,
          discount,
        };
      }),
    };
  });
}

function nth<T>(items: readonly T[], index: number): T {
  return items[index % items.length] as T;
}

function customer(code: string, name: string, city: string, country: string): CustomerDetails {
  return { id: SAMPLE_PREFIX + code, name, address: { city, country } };
}

function product(code: string, name: string, unitPrice: string, stock: number): ImportedProduct {
  return {
    id: SAMPLE_PREFIX + code,
    name,
    unitPrice,
    stock,
    reorderLevel: 10,
    discontinued: false,
  };
}
