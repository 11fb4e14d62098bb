import type { ImportedProduct } from '@desk/inventory/application';
import { Price } from '@desk/inventory/domain';
import type { ImportedLine } from '@desk/sales/application';
import type { AddressDetails, CustomerDetails } from '@desk/sales/domain';
import type { Row } from '../sheets/row.js';
import { readLine } from './line.js';
import { table } from './table.js';

const MAX_STOCK = 1_000_000_000;

interface OrderRow {
  readonly id: string;
  readonly customerId: string | null;
  readonly placedAt: number;
  readonly shippedAt: number | null;
  readonly shipperId: string | null;
  readonly freight: string;
  readonly shipToName: string | null;
  readonly shipTo: AddressDetails;
}

const ADDRESS = {
  street: 'address',
  city: 'city',
  region: 'region',
  postalCode: 'postalCode',
  country: 'country',
};

const SHIP_ADDRESS = {
  street: 'shipAddress',
  city: 'shipCity',
  region: 'shipRegion',
  postalCode: 'shipPostalCode',
  country: 'shipCountry',
};

const LINE = {
  product: 'productID',
  price: 'unitPrice',
  quantity: 'quantity',
  discount: 'discount',
};

export const customers = table<CustomerDetails>({
  name: 'customers',
  key: 'customerID',
  required: ['customerID', 'companyName'],
  optional: ['contactName', 'phone', ...Object.values(ADDRESS)],
  columnOf: { name: 'companyName', ...ADDRESS },
  read: (row) => ({
    id: row.id('customerID'),
    name: row.text('companyName'),
    contactName: row.optionalText('contactName'),
    phone: row.optionalText('phone'),
    address: address(row, ADDRESS),
  }),
});

export const products = table<ImportedProduct>({
  name: 'products',
  key: 'productID',
  required: ['productID', 'productName', 'unitPrice', 'unitsInStock'],
  optional: ['reorderLevel', 'discontinued'],
  numbers: ['unitPrice', 'unitsInStock', 'reorderLevel'],
  columnOf: { name: 'productName', openingStock: 'unitsInStock' },
  read: (row) => ({
    id: row.id('productID'),
    name: row.text('productName'),
    unitPrice: row.checked('unitPrice', Price, row.amount('unitPrice')),
    stock: row.integer('unitsInStock', 0, MAX_STOCK),
    reorderLevel: row.has('reorderLevel') ? row.integer('reorderLevel', 0, MAX_STOCK) : 0,
    discontinued: row.has('discontinued') && row.flag('discontinued'),
  }),
});

export const orders = table<OrderRow>({
  name: 'orders',
  key: 'orderID',
  // Without shippedDate, every past order would silently count as open.
  required: ['orderID', 'customerID', 'orderDate', 'shippedDate'],
  optional: ['shipVia', 'freight', 'shipName', ...Object.values(SHIP_ADDRESS)],
  mayBeEmpty: ['customerID', 'shippedDate'],
  numbers: ['freight'],
  dates: ['orderDate', 'shippedDate'],
  columnOf: {
    customerId: 'customerID',
    placedAt: 'orderDate',
    status: 'shippedDate',
    shippedAt: 'shippedDate',
    carrier: 'shipVia',
    shipToName: 'shipName',
    ...SHIP_ADDRESS,
  },
  read: (row) => ({
    id: row.id('orderID'),
    customerId: row.has('customerID') ? row.id('customerID') : null,
    placedAt: row.date('orderDate'),
    shippedAt: row.has('shippedDate') ? row.date('shippedDate') : null,
    shipperId: row.has('shipVia') ? row.id('shipVia') : null,
    freight: row.has('freight') ? row.amount('freight') : '0',
    shipToName: row.optionalText('shipName'),
    shipTo: address(row, SHIP_ADDRESS),
  }),
});

export const orderDetails = table<{ readonly orderId: string; readonly line: ImportedLine }>({
  name: 'order details',
  key: 'orderID',
  required: ['orderID', 'productID', 'unitPrice', 'quantity', 'discount'],
  mayBeEmpty: ['discount'],
  numbers: ['unitPrice', 'quantity', 'discount'],
  read: (row) => ({ orderId: row.id('orderID'), line: readLine(row, LINE, null) }),
});

export const shippers = table<{ readonly id: string; readonly name: string }>({
  name: 'shippers',
  key: 'shipperID',
  required: ['shipperID', 'companyName'],
  read: (row) => ({ id: row.id('shipperID'), name: row.text('companyName') }),
});

function address(row: Row, columns: typeof ADDRESS): AddressDetails {
  return {
    street: row.optionalText(columns.street),
    city: row.optionalText(columns.city),
    region: row.optionalText(columns.region),
    postalCode: row.optionalText(columns.postalCode),
    country: row.optionalText(columns.country),
  };
}
