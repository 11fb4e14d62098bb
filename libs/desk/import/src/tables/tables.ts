import { invoiceLines } from './invoice-lines.js';
import { customers, orderDetails, orders, products, shippers } from './northwind.js';
import type { Table } from './table.js';

export const TABLES: readonly Table[] = [
  invoiceLines,
  customers,
  products,
  orders,
  orderDetails,
  shippers,
];

/** Northwind's other tables, each with columns that mark it. The desk has no use for them. */
export const UNUSED_TABLES: Readonly<Record<string, readonly string[]>> = {
  categories: ['categoryID', 'categoryName'],
  suppliers: ['supplierID', 'companyName'],
  employees: ['employeeID', 'lastName'],
  regions: ['regionID', 'regionDescription'],
  territories: ['territoryID', 'territoryDescription'],
  'employee territories': ['employeeID', 'territoryID'],
};
