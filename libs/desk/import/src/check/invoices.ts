import { quote } from '../run/faults.js';
import { IMPORT_LIMITS } from '../run/limits.js';
import type { Run } from '../run/run.js';
import { tooManyLines } from '../sheets/row-store.js';
import type { Row } from '../sheets/row.js';
import { invoiceLines, type InvoiceRow } from '../tables/invoice-lines.js';
import { Overlaps } from './overlaps.js';
import type { Plan } from './plan.js';

// More than any date, so that it outranks one.
const PREFERRED = 1e15;

export interface ReadRow {
  readonly row: Row;
  readonly value: InvoiceRow;
}

/** Makes orders from the rows of flat files, with the customers and products that they imply. */
export class Invoices {
  private readonly overlaps: Overlaps;
  private withSeveralTimes = 0;

  constructor(
    private readonly plan: Plan,
    private readonly run: Run,
  ) {
    this.overlaps = new Overlaps(run);
  }

  add(group: readonly Row[]): void {
    const read = group.flatMap(
      (row) => this.run.faults.attempt(() => ({ row, value: invoiceLines.read(row) })) ?? [],
    );
    const rows = this.overlaps.resolve(read);
    const [first] = rows;
    if (!first) return;
    if (rows.length > IMPORT_LIMITS.linesPerOrder) throw tooManyLines(first.row);

    const customerId = agreed(rows, 'customerId', 'CustomerID');
    const country = agreed(
      rows.filter(({ value }) => value.country !== null),
      'country',
      'Country',
    );
    const date = Math.min(...rows.map(({ value }) => value.date));
    if (rows.some(({ value }) => value.date !== date)) this.withSeveralTimes++;

    if (customerId !== null) {
      this.plan.customers.imply(first.row, customerId, date + (country ? PREFERRED : 0), () => ({
        id: customerId,
        name: `Customer ${customerId}`,
        address: { country },
      }));
    }
    for (const each of rows) this.implyProduct(each);
    this.plan.add(
      {
        id: first.value.invoiceId,
        customerId,
        placedAt: date,
        freight: '0',
        shipToName: null,
        shipTo: { country },
        shipment: { carrier: null, shippedAt: date },
        lines: rows.map(({ value }) => value.line),
        described: true,
      },
      first.row,
    );
  }

  finish(): void {
    this.overlaps.finish();
    if (this.withSeveralTimes === 0) return;
    this.run.notes.add(
      `Invoices whose rows differ in their time have the earliest one: ${this.withSeveralTimes}.`,
    );
  }

  // The latest sale names and prices a product. Write-offs have descriptions such as "damaged".
  private implyProduct({ row, value: { line, date } }: ReadRow): void {
    const price = Number(line.unitPrice);
    const merits = Number(line.description !== null) + 2 * Number(price > 0 && line.quantity > 0);
    this.plan.products.imply(row, line.productId, date + merits * PREFERRED, () => ({
      id: line.productId,
      name: line.description ?? line.productId,
      unitPrice: price > 0 ? line.unitPrice : '0',
      stock: 0,
      reorderLevel: 0,
      discontinued: false,
    }));
  }
}

function agreed(
  rows: readonly ReadRow[],
  field: 'customerId' | 'country',
  column: string,
): string | null {
  const [first] = rows;
  if (!first) return null;
  const value = first.value[field];
  const other = rows.find((each) => each.value[field] !== value);
  if (!other) return value;
  throw other.row.fault(
    column,
    `Invoice ${first.value.invoiceId} has ${quote(other.value[field])} here, but ${quote(value)} in ${first.row.where}. Its rows must agree.`,
  );
}
