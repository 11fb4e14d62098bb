import type { ImportedProduct } from '@desk/inventory/application';
import type { CustomerDetails } from '@desk/sales/domain';
import type { HistoryEntry } from '../import-history/import-history.command.js';

/** Starts the id of every sample customer and product. */
export const SAMPLE_PREFIX = 'DEMO-';

const DAY = 86_400_000;

const cafe = customer('CAFE', 'Example Corner Café', 'Leeds', 'UK');
const hotel = customer('HOTEL', 'Example Harbour Hotel', 'Porto', 'Portugal');
const deli = customer('DELI', 'Example Market Deli', 'Ghent', 'Belgium');

const tea = product('TEA', 'Breakfast tea, 500 g', '8.40', 240);
const coffee = product('COFFEE', 'Espresso beans, 1 kg', '21.90', 120);
const cocoa = product('COCOA', 'Drinking chocolate, 750 g', '11.25', 60);
const honey = product('HONEY', 'Heather honey, 340 g', '6.75', 8);
const saffron = product('SAFFRON', 'Saffron, 2 g', '14.00', 0);

export const sampleCustomers = [cafe, hotel, deli];
export const sampleProducts = [tea, coffee, cocoa, honey, saffron];

/** Orders from the weeks before `now`. The two newest are still open. */
export function sampleOrders(now: Date): HistoryEntry[] {
  const orders: [CustomerDetails, daysAgo: number, [ImportedProduct, number, string?][]][] = [
    [hotel, 40, [[coffee, 30, '0.1']]],
    [cafe, 26, [[cocoa, 6]]],
    [deli, 12, [[saffron, 10]]],
    [hotel, 2, [[tea, 25, '0.05']]],
    // prettier-ignore
    [cafe, 1, [[coffee, 8], [honey, 12]]],
  ];
  return orders.map(([{ id, name, address = {} }, daysAgo, lines], index) => {
    const placed = now.getTime() - daysAgo * DAY;
    return {
      id: `${SAMPLE_PREFIX}${1001 + index}`,
      customerId: id,
      placedAt: new Date(placed),
      freight: '9.50',
      shipToName: name,
      shipTo: address,
      shipment:
        daysAgo > 2 ? { carrier: 'Example Freight', shippedAt: new Date(placed + DAY) } : null,
      lines: lines.map(([item, quantity, discount = '0']) => ({
        productId: item.id,
        description: item.name,
        unitPrice: item.unitPrice,
        quantity,
        discount,
      })),
    };
  });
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
