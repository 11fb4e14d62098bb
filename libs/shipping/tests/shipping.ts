import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { shippingEntities, StoredShipments } from '@desk/shipping/infrastructure';
import { ConfirmShipment, ConfirmShipmentHandler } from '@desk/shipping/application';

const NOWHERE = { street: null, city: null, region: null, postalCode: null, country: null };

/** Shipping on the in-memory store, with labels in a list. */
export async function openShipping() {
  const ambit = await createAmbit({
    databases: { main: memory({ entities: shippingEntities }) },
    strict: true,
    unloaded: 'throw',
  });
  const shipments = new StoredShipments(ambit);
  const printed: string[] = [];
  const labels = { add: (text) => (printed.push(text), crypto.randomUUID()) };
  const send = (Handler, command) =>
    ambit.run(() => new Handler(shipments, labels).execute(command));
  const handover = { carrier: 'Post', trackingNumber: 'T1', shippedAt: new Date() };
  return {
    send,
    printed,
    confirm: (id: string, to = {}) =>
      send(
        ConfirmShipmentHandler,
        new ConfirmShipment(id, handover, { name: 'Café', ...NOWHERE, ...to }),
      ),
    stored: (id: string) => ambit.read(() => shipments.get(id)),
  };
}
