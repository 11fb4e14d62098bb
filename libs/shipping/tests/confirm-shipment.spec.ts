import { PrepareShipment, PrepareShipmentHandler } from '@desk/shipping/application';
import { openShipping } from './shipping.js';

describe('ConfirmShipment', () => {
  it('stands whether the shipment is prepared before it or after it', async () => {
    const { send, confirm, stored } = await openShipping();
    await send(PrepareShipmentHandler, new PrepareShipment('EARLY'));
    await confirm('EARLY');
    await confirm('LATE');
    await send(PrepareShipmentHandler, new PrepareShipment('LATE'));
    for (const id of ['EARLY', 'LATE']) {
      expect(await stored(id)).toMatchObject({ status: 'shipped', labelId: expect.any(String) });
    }
  });

  it('writes a label on which a name cannot start a line of its own', async () => {
    const { confirm, printed } = await openShipping();
    await confirm('A1', { name: 'Café\n\x1bOrder B2', city: 'Leeds', postalCode: 'LS1' });
    expect(printed).toEqual(['Café Order B2\nLS1 Leeds\n\nOrder A1\nPost T1\n']);
  });
});
