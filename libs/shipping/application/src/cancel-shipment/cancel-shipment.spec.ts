import { openShipping } from '../../test/shipping.js';
import { CancelShipment } from './cancel-shipment.command.js';
import { CancelShipmentHandler } from './cancel-shipment.handler.js';

describe('CancelShipment', () => {
  it('keeps the goods from leaving', async () => {
    const { send, confirm } = await openShipping();
    await send(CancelShipmentHandler, new CancelShipment('A1'));
    await expect(confirm('A1')).rejects.toThrow('already cancelled');
  });

  it('refuses once they have left', async () => {
    const { send, confirm } = await openShipping();
    await confirm('A1');
    await expect(send(CancelShipmentHandler, new CancelShipment('A1'))).rejects.toThrow(
      'already shipped',
    );
  });
});
