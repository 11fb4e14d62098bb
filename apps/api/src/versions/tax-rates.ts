/** Example rates of VAT, under the names that imported files use. They are not tax advice. */
export const TAX_RATES = {
  Austria: '0.2',
  Belgium: '0.21',
  Denmark: '0.25',
  EIRE: '0.23',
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
  UK: '0.2',
  'United Kingdom': '0.2',
};
