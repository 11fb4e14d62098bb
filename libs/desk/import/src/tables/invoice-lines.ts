import type { ImportedLine } from '@desk/sales/application';
import { readLine } from './line.js';
import { table } from './table.js';

export interface InvoiceRow {
  readonly invoiceId: string;
  readonly date: number;
  readonly customerId: string | null;
  readonly country: string | null;
  readonly line: ImportedLine;
}

// How pandas, R and a failed look-up in a spreadsheet spell a missing number.
const NO_CUSTOMER = /^(nan|na|#?n\/a|<na>|none)$/i;

const LINE = {
  product: 'StockCode',
  price: 'UnitPrice',
  quantity: 'Quantity',
  discount: 'Discount',
};

/** A flat file with a row for each line of an invoice, as in the Online Retail data. */
export const invoiceLines = table<InvoiceRow>({
  name: 'invoice lines',
  key: 'InvoiceNo',
  required: ['InvoiceNo', 'StockCode', 'Quantity', 'InvoiceDate', 'UnitPrice', 'CustomerID'],
  optional: ['Description', 'Country', 'Discount'],
  mayBeEmpty: ['CustomerID'],
  numbers: ['Quantity', 'UnitPrice', 'Discount'],
  dates: ['InvoiceDate'],
  aliases: { InvoiceNo: ['Invoice', 'InvoiceNumber'], UnitPrice: ['Price'], Quantity: ['Qty'] },
  columnOf: {
    customerId: 'CustomerID',
    placedAt: 'InvoiceDate',
    shippedAt: 'InvoiceDate',
    country: 'Country',
  },
  read: (row) => ({
    invoiceId: row.id('InvoiceNo'),
    line: readLine(row, LINE, row.optionalText('Description')),
    date: row.date('InvoiceDate'),
    customerId:
      row.has('CustomerID') && !NO_CUSTOMER.test(row.text('CustomerID'))
        ? row.id('CustomerID')
        : null,
    country: row.optionalText('Country'),
  }),
});
