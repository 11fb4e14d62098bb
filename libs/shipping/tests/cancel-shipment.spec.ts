import { CancelShipment, CancelShipmentHandler } from '@desk/shipping/application';
import { openShipping } from './shipping.js';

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
