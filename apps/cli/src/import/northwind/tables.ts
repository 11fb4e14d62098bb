import { Price } from '@desk/inventory/domain';
import type { ImportedProduct } from '@desk/inventory/application';
import { Discount, OrderLine, type AddressDetails, type CustomerDetails } from '@desk/sales/domain';
import type { Row } from '../csv/row.js';
import type { Columns } from '../csv/sheet.js';

const MAX_STOCK = 1_000_000_000;

/** One of the tables that an import reads, and how a row of it becomes a value. */
export interface Table<T> extends Columns {
  readonly name: string;
  /** The columns that no two rows share. */
  readonly key: readonly string[];
  /** The column behind each field that the desk may report as different, where the names differ. */
  readonly columnOf?: Readonly<Record<string, string>>;
  read(row: Row): T;
}

export interface OrderRow {
  readonly id: string;
  readonly customerId: string | null;
  readonly placedAt: Date;
  readonly shippedAt: Date | null;
  readonly shipperId: string | null;
  readonly freight: string;
  readonly shipToName: string | null;
  readonly shipTo: AddressDetails;
}

export interface LineRow {
  readonly orderId: string;
  readonly productId: string;
  readonly unitPrice: string;
  readonly quantity: number;
  readonly discount: string;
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

export const customers: Table<CustomerDetails> = {
  name: 'customers',
  key: ['customerID'],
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
};

export const products: Table<ImportedProduct> = {
  name: 'products',
  key: ['productID'],
  required: ['productID', 'productName', 'unitPrice', 'unitsInStock'],
  optional: ['reorderLevel', 'discontinued'],
  numbers: ['unitPrice', 'unitsInStock', 'reorderLevel'],
  columnOf: { name: 'productName', openingStock: 'unitsInStock' },
  read: (row) => ({
    id: row.id('productID'),
    name: row.text('productName'),
    unitPrice: checked(row, 'unitPrice', Price, row.decimal('unitPrice')),
    stock: row.integer('unitsInStock', 0, MAX_STOCK),
    reorderLevel: row.has('reorderLevel') ? row.integer('reorderLevel', 0, MAX_STOCK) : 0,
    discontinued: row.has('discontinued') && row.flag('discontinued'),
  }),
};

export const orders: Table<OrderRow> = {
  name: 'orders',
  key: ['orderID'],
  // Without shippedDate, every past order would silently count as open.
  required: ['orderID', 'customerID', 'orderDate', 'shippedDate'],
  optional: ['shipVia', 'freight', 'shipName', ...Object.values(SHIP_ADDRESS)],
  numbers: ['freight'],
  dates: ['orderDate', 'shippedDate'],
  columnOf: {
    customerId: 'customerID',
    placedAt: 'orderDate',
    status: 'shippedDate',
    shippedAt: 'shippedDate',
    carrier: 'shipVia',
    shipToName: 'shipName',
    lines: 'orderID',
    ...SHIP_ADDRESS,
  },
  read: (row) => ({
    id: row.id('orderID'),
    customerId: row.has('customerID') ? row.id('customerID') : null,
    placedAt: row.date('orderDate'),
    shippedAt: row.has('shippedDate') ? row.date('shippedDate') : null,
    shipperId: row.has('shipVia') ? row.id('shipVia') : null,
    freight: row.has('freight') ? row.decimal('freight') : '0',
    shipToName: row.optionalText('shipName'),
    shipTo: address(row, SHIP_ADDRESS),
  }),
};

export const lines: Table<LineRow> = {
  name: 'order details',
  key: ['orderID', 'productID'],
  required: ['orderID', 'productID', 'unitPrice', 'quantity', 'discount'],
  optional: [],
  numbers: ['unitPrice', 'quantity', 'discount'],
  read: (row) => ({
    orderId: row.id('orderID'),
    productId: row.id('productID'),
    unitPrice: row.decimal('unitPrice'),
    quantity: row.integer('quantity', -OrderLine.MAX_QUANTITY, OrderLine.MAX_QUANTITY),
    discount: row.has('discount')
      ? checked(row, 'discount', Discount, row.fraction('discount'))
      : '0',
  }),
};

export const shippers: Table<{ readonly id: string; readonly name: string }> = {
  name: 'shippers',
  key: ['shipperID'],
  required: ['shipperID', 'companyName'],
  optional: [],
  read: (row) => ({ id: row.id('shipperID'), name: row.text('companyName') }),
};

/** Northwind's other tables, each with columns that mark it. The desk has no use for them. */
export const UNUSED_TABLES: Readonly<Record<string, readonly string[]>> = {
  categories: ['categoryID', 'categoryName'],
  suppliers: ['supplierID', 'companyName'],
  employees: ['employeeID', 'lastName'],
  regions: ['regionID', 'regionDescription'],
  territories: ['territoryID', 'territoryDescription'],
  'employee territories': ['employeeID', 'territoryID'],
};

function address(row: Row, columns: typeof ADDRESS): AddressDetails {
  return {
    street: row.optionalText(columns.street),
    city: row.optionalText(columns.city),
    region: row.optionalText(columns.region),
    postalCode: row.optionalText(columns.postalCode),
    country: row.optionalText(columns.country),
  };
}

/** Asks the domain about a value now, while its line and column are known. */
function checked(
  row: Row,
  column: string,
  type: { of(text: string): object },
  text: string,
): string {
  try {
    return String(type.of(text));
  } catch (error) {
    throw row.fault(column, (error as Error).message);
  }
}
