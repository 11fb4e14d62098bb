import { edited, patchOf } from './edit-fields.js';

const fields = [
  { name: 'name', label: 'Name' },
  { name: 'stock', label: 'In stock', parse: Number },
  { name: 'address.city', label: 'City' },
  { name: 'address.region', label: 'Region' },
];
const record = { name: 'Tea', stock: 4, address: { city: 'Leeds', region: null } };

describe('the patch of an edit form', () => {
  it.each([
    [{ name: 'Tea', stock: '4', 'address.region': '' }, {}],
    [
      { name: ' Chai ', stock: '0' },
      { name: 'Chai', stock: 0 },
    ],
    [
      { 'address.city': ' ', 'address.region': 'Kent' },
      { address: { city: null, region: 'Kent' } },
    ],
  ])('for %j is %j', (typed, patch) => {
    expect(patchOf(fields, edited(fields, record, typed))).toEqual(patch);
  });
});
