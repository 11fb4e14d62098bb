import { createHash } from 'node:crypto';
import type { ImportedLine, ImportedOrder } from '@desk/sales/application';
import { Discount, Money } from '@desk/sales/domain';
import type { Found, ImportReport } from '../run/report.js';
import type { Run } from '../run/run.js';
import { Spool } from '../scratch/spool.js';
import { Row } from '../sheets/row.js';
import type { Sheet } from '../sheets/sheet.js';
import { customers, products, shippers } from '../tables/northwind.js';
import { Catalogue } from './catalogue.js';
import { UnknownCountries } from './unknown-countries.js';

/** An order that has passed every check, in a form that JSON keeps. Times are in ms. */
export interface CheckedOrder extends Pick<
  ImportedOrder,
  'id' | 'customerId' | 'freight' | 'shipToName' | 'shipTo'
> {
  readonly placedAt: number;
  readonly shipment: { readonly carrier: string | null; readonly shippedAt: number } | null;
  readonly lines: readonly ImportedLine[];
  /** Whether its table describes the lines. If not, they take the names of their products. */
  readonly described: boolean;
}

/** Everything that an import is going to write. The orders wait on disk. */
export class Plan {
  readonly customers = new Catalogue(customers);
  readonly products = new Catalogue(products);
  readonly shippers = new Catalogue(shippers);
  readonly unknownCountries = new UnknownCountries();
  lineCount = 0;
  private orderCount = 0;
  private earliest = Infinity;
  private latest = -Infinity;
  private revenue = Money.ZERO;
  private readonly sheets = new Map<Sheet, number>();
  private readonly spool: Spool;
  private readonly hash = createHash('sha256');

  constructor(private readonly run: Run) {
    this.spool = new Spool(run.scratch, 'as-added');
  }

  /** `row` is the one to blame if the desk has the order with other values. */
  add(order: CheckedOrder, { sheet, line }: Row): void {
    this.orderCount++;
    this.unknownCountries.see(order.shipTo.country);
    this.earliest = Math.min(this.earliest, order.placedAt);
    this.latest = Math.max(this.latest, order.placedAt);
    this.lineCount += order.lines.length;
    for (const { unitPrice, quantity, discount } of order.lines) {
      const gross = Money.of(unitPrice).times(quantity);
      this.revenue = this.revenue.plus(
        discount === '0' ? gross : gross.less(Discount.of(discount)),
      );
    }
    const lines = order.lines.map((each) => JSON.stringify(each)).sort();
    this.hash.update(JSON.stringify({ ...order, lines }));
    if (this.run.options.dryRun) return;
    if (!this.sheets.has(sheet)) this.sheets.set(sheet, this.sheets.size);
    this.spool.add(JSON.stringify([order, this.sheets.get(sheet), line]));
  }

  *orders(): Generator<{ value: CheckedOrder; row: Row }> {
    const sheets = [...this.sheets.keys()];
    for (const text of this.spool.lines()) {
      const [value, sheet, line] = JSON.parse(text) as [CheckedOrder, number, number];
      yield { value, row: new Row(sheets[sheet] as Sheet, line, []) };
    }
  }

  get found(): Found {
    return {
      customers: this.customers.size,
      products: this.products.size,
      orders: this.orderCount,
      lines: this.lineCount,
      revenue: String(this.revenue),
      ...(this.run.options.dryRun && { digest: this.digest() }),
    };
  }

  get dates(): ImportReport['dates'] {
    const day = (time: number): string => new Date(time).toISOString().slice(0, 10);
    return this.orderCount > 0 ? { first: day(this.earliest), last: day(this.latest) } : undefined;
  }

  /** The same for the same data, however the files were saved. */
  digest(): string {
    const hash = this.hash.copy();
    for (const { value } of [...this.customers.all, ...this.products.all]) {
      hash.update(JSON.stringify(value));
    }
    return hash.digest('hex').slice(0, 16);
  }
}
