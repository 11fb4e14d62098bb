import type { Recipient } from '@desk/shipping/contracts';
import type { Shipment } from './shipment.js';

/** What is printed on the parcel. */
export function labelText(shipment: Shipment, to: Recipient): string {
  const { orderId, carrier, trackingNumber } = shipment;
  const address = [[to.name], [to.street], [to.postalCode, to.city], [to.region], [to.country]];
  return [
    block(address),
    block([
      ['Order', orderId],
      [carrier, trackingNumber],
    ]),
  ].join('\n');
}

// A control character would start a line of its own, or give the printer a command.
function block(lines: readonly (string | null)[][]): string {
  return lines
    .map((parts) =>
      parts
        .join(' ')
        .replace(/[\p{Cc}\s]+/gu, ' ')
        .trim(),
    )
    .filter((line) => line !== '')
    .map((line) => `${line}\n`)
    .join('');
}
