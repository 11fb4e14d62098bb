const EACH_TYPE =
  'order?:text, uses:integer, amount?:decimal, isOpen:boolean, validOn:date, usedAt?:timestamp';

const call = (generator: string, name: string, options = {}): [string, object] => [
  generator,
  { context: 'billing', name, ...options },
];

/** Calls that add to the tutorial's context each form of code that the tutorial leaves out. */
export const OTHER_FORMS = [
  call('aggregate', 'Return'),
  call('command', 'RequestReturn', { aggregate: 'Return' }),
  call('command', 'RenameReturn', { aggregate: 'Return', kind: 'change', role: 'admin' }),
  call('query', 'GetReturn', { aggregate: 'Return' }),
  call('route', 'RenameReturn', { path: 'returns/:id/name' }),
  call('aggregate', 'GiftCard', { fields: EACH_TYPE, finder: 'usedAt' }),
  call('command', 'ChangeGiftCard', { aggregate: 'GiftCard', kind: 'change' }),
  call('query', 'GetGiftCard', { aggregate: 'GiftCard', role: 'clerk' }),
  call('route', 'ChangeGiftCard'),
  call('route', 'GetGiftCard'),
  call('event', 'GiftCardUsed', { fields: EACH_TYPE, handler: 'billing' }),
];
