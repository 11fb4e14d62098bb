/** Example rates of VAT. They are not tax advice. */
export const TAX_RATES = {
  Austria: '0.2',
  Belgium: '0.21',
  Denmark: '0.25',
  France: '0.2',
  Germany: '0.19',
  Ireland: '0.23',
  Italy: '0.22',
  Netherlands: '0.21',
  Norway: '0.25',
  Poland: '0.23',
  Portugal: '0.23',
  Spain: '0.21',
  Sweden: '0.25',
  'United Kingdom': '0.2',
};
