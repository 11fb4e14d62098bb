import type { SalesReport } from '@desk/sales/application';

interface Welcome {
  readonly origin: string;
  readonly sample: boolean;
  readonly report: SalesReport;
  readonly customerId: string | undefined;
  readonly productId: string | undefined;
}

/** The front page: what the desk holds, and commands that work on it as they stand. */
export function welcomeText({ origin, sample, report, customerId, productId }: Welcome): string {
  const curl = (path: string): string => `curl ${shellWord(origin + path)}`;
  const order = JSON.stringify({
    customerId: customerId ?? 'CUSTOMER',
    lines: [{ productId: productId ?? 'PRODUCT', quantity: 1 }],
  });
  return `Ambit order desk

It holds ${sample ? 'a sample of ' : ''}${report.orders} orders, worth ${report.revenue}.

Look around:
  ${curl('/v1/products')}
  ${curl('/v1/customers')}
  ${curl('/v1/orders')}
  ${curl('/v1/reports/sales')}

Place an order. The order and its stock commit together, or not at all:
  ${curl('/v1/orders')} -H 'Content-Type: application/json' -d ${shellWord(order)}

Then, with the id that it gives:
  ${curl('/v1/orders/ID')}
  ${curl('/v1/orders/ID/cancel')} -X POST
  ${curl('/v1/orders/ID/ship')} -X POST
  ${curl('/v1/orders/ID/shipment')}

Load your own CSV files (on the embedded database, stop this server first):
  npm run -s desk -- import FOLDER
${sample ? 'That moves the sample, and the orders that you placed on it, to an archive.\n' : ''}
The manual is docs/desk.md.
`;
}

// People paste these lines into a shell, and ids come from imported files.
function shellWord(text: string): string {
  return /^[\w:/.-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
