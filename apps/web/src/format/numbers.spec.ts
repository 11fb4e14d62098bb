import { formatAmount } from './numbers.js';

it.each([
  ['0', '0.00'],
  ['999.5', '999.50'],
  ['1265793.0395', '1,265,793.0395'],
  ['-100000.0010', '−100,000.001'],
  ['0.0000001', '0.0000001'],
  ['123456789012345678901234.99', '123,456,789,012,345,678,901,234.99'],
])('shows every digit of %s', (amount, shown) => expect(formatAmount(amount)).toBe(shown));
