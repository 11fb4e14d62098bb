import type { Change } from '../api/shapes.js';
import { describeEdits } from './describe-edits.js';

it('names the product that a line had at the time, though its position was reused', () => {
  const changes: Change[] = [
    { kind: 'update', line: 2, fields: { discount: { from: '0', to: '0.075' } } },
    { kind: 'insert', line: 2, fields: { description: { to: 'Jam' }, quantity: { to: 1 } } },
    { kind: 'delete', line: 2, fields: { description: { from: 'Tea' } } },
    { kind: 'update', line: 2, fields: { quantity: { from: 2, to: 5 } } },
  ];
  const edits = changes.map((change) => ({ at: '', user: null, command: null, changes: [change] }));
  const now = {
    position: 2,
    productId: 'J',
    description: 'Jam',
    unitPrice: '1',
    quantity: 1,
    discount: '0.075',
    total: '0.925',
  };

  expect(describeEdits(edits, [now]).flatMap(({ sentences }) => sentences)).toEqual([
    'Jam: discount 0% → 7.5%',
    'Added 1 × Jam',
    'Removed Tea',
    'Tea: quantity 2 → 5',
  ]);
});
