import { Shipment } from './shipment.js';

const handover = { carrier: 'Post', trackingNumber: 'T1', shippedAt: new Date('2024-03-01') };

describe('Shipment', () => {
  it('is pending until it is confirmed', () => {
    const shipment = Shipment.prepare('A1');
    expect(shipment.status).toBe('pending');
    shipment.confirm(handover);
    expect(shipment).toMatchObject({ status: 'shipped', ...handover });
  });

  it('is confirmed only once', () => {
    const shipment = Shipment.prepare('A1');
    shipment.confirm(handover);
    expect(() => shipment.confirm(handover)).toThrow('already shipped');
  });

  it('refuses a tracking number with no carrier', () => {
    expect(() => Shipment.prepare('A1').confirm({ ...handover, carrier: null })).toThrow(
      'needs a carrier',
    );
  });
});
