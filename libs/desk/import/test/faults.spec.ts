import { readdirSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { IMPORT_LIMITS, importFiles, parseImportOptions } from '../src/index.js';
import { csv, flat, folder, HEADER, invoices, manyRows, rowsOf, shop } from './files.js';
import { read, record, refusal } from './record.js';
import { workbook } from './workbook.js';

const GOOD = '1,A,Mug,2,2024-12-01 08:00,2.50,7,France';
const dated = (id: number, date: string) => `${id},A,Mug,1,${date},2.50,7,France`;
const edited = (name: string, from: string, to: string) => ({
  ...shop,
  [name]: shop[name].replace(from, to),
});
const noDesk = () => Promise.reject(new Error('The desk was opened.'));

describe('a broken row', () => {
  it.each([
    ['2,A,Mug,two,2024-12-01,2.50,7,France', 'Quantity: "two" is not a number'],
    ['2,A,Mug,1.5,2024-12-01,2.50,7,France', 'Quantity: "1.5" is not a whole number'],
    ['2,A,Mug,9999999,2024-12-01,2.50,7,France', 'Quantity: "9999999" is not a whole number from'],
    ['2,A,Mug,1,2024-12-01,,7,France', 'UnitPrice: A value is required'],
    ['2,A,Mug,1,2024-12-01,0.00001,7,France', 'UnitPrice: 0.00001 has more than'],
    [
      '2,A,Mug,1,2024-12-01,"2,50",7,France',
      'UnitPrice: "2,50" is not a number with a decimal point',
    ],
    ['2,A,Mug,1,2024-02-30,2.50,7,France', 'InvoiceDate: "2024-02-30" is not a date'],
    ['2,A,Mug,1,2024-02-03 25:00,2.50,7,France', 'InvoiceDate: "2024-02-03 25:00" is not a date'],
    [
      '5.36E+11,A,Mug,1,2024-12-01,2.50,7,France',
      'InvoiceNo: "5.36E+11" is an id that a spreadsheet has changed',
    ],
    ['2,..,Mug,1,2024-12-01,2.50,7,France', 'StockCode: ".." cannot be an id'],
    ['2,#REF!,Mug,1,2024-12-01,2.50,7,France', 'StockCode: "#REF!" is an id that a spreadsheet'],
    [
      `2,A,${'x'.repeat(501)},1,2024-12-01,2.50,7,France`,
      'Description: The value has 501 characters',
    ],
    ['2,A,M\0g,1,2024-12-01,2.50,7,France', 'Description: "M\\u0000g" has a NUL'],
    ['2,A,Mug,1,2024-12-01,2.5', 'CustomerID: The row has 6 values, but the header has 8'],
    ['2,A,Mug,1,2024-12-01,2,50,7,France', 'Country: The row has 9 values, but the header has 8'],
    ['2,A,Mug,1,2024-12-01,2,50,7,', 'Country: The row has 9 values, but the header has 8'],
    ['2,A,"Mug,1,2024-12-01,2.50,7,France', 'Description: A quote opens here and never closes'],
    ['2,A,"Big" mug,1,2024-12-01,2.50,7,France', 'Description: A quote is out of place'],
    [
      '2,A,"Mug,1,2024-12-01,2.50,7,France\n3,B,Frame 7",1,2024-12-01,2.50,7,France',
      'Description: A quote opens here and closes on a later line',
    ],
    [
      '1,B,Mug,1,2024-12-01 08:00,2.50,8,France',
      'CustomerID: Invoice 1 has "8" here, but "7" in in/a.csv, line 2',
    ],
    ['1,B,Mug,1,2024-12-01 08:00,2.50,7,Spain', 'Country: Invoice 1 has "Spain" here'],
  ])('%#: is refused with its place and cause', async (row, cause) => {
    expect(await refusal({ 'a.csv': flat(GOOD, row) })).toEqual([
      expect.stringContaining(`in/a.csv, line 3, column ${cause}`),
    ]);
  });

  it('counts lines through titles, empty rows, line breaks in values and many pieces', async () => {
    const rows = [
      ...manyRows(300, 10),
      '',
      '1,A,"Two\nlines",1,2024-12-01,1,,',
      '2,A,,x,2024-12-01,1,,',
    ];
    const text = `Title\n\n${flat(...rows)}`.replaceAll('\n', '\r\n');
    expect(await refusal({ 'a.csv': text })).toEqual([
      expect.stringContaining('line 3007, column Quantity'),
    ]);
  });

  it('lists the first faults by line, and counts them all', async () => {
    const rows = manyRows(300, 1)
      .reverse()
      .map((row) => row.replace('1.5', 'x'));
    const { report } = await record({ 'a.csv': flat(...rows) });
    expect(report.faultCount).toBe(300);
    expect(report.faults.map(({ line }) => line)).toEqual(
      Array.from({ length: 100 }, (_, index) => index + 2),
    );
  });

  it('refuses a second currency', async () => {
    const text = flat(GOOD.replace('2.50', '£2.50'), '2,A,Mug,1,2024-12-01,2.50 €,7,France');
    expect(await refusal({ 'a.csv': text })).toEqual([
      expect.stringContaining('line 3, column UnitPrice: This is in €'),
    ]);
  });

  it('keeps text as it is, and takes a data frame’s missing customer as none', async () => {
    const names = ['<script>x</script>', '=1+1', "'; --", 'Frame 7" oak'];
    const { orders } = await read({
      'a.csv': flat(...names.map((name, id) => `${id},A,${name},1,2024-12-01,1,nan,`)),
    });
    expect(orders.map(({ lines, customerId }) => [lines[0].description, customerId])).toEqual(
      names.map((name) => [name, null]),
    );
  });
});

describe('a file per table', () => {
  it.each([
    [
      'orders.csv',
      '502,DELI',
      '502,GONE',
      'orders.csv, line 3, column customerID: Customer GONE is in neither',
    ],
    [
      'order_details.csv',
      '502,3',
      '502,9',
      'order_details.csv, line 4, column productID: Product 9 is in neither',
    ],
    [
      'order_details.csv',
      '501,2',
      '599,2',
      'order_details.csv, line 3, column orderID: Order 599 is not in the files',
    ],
    [
      'order_details.csv',
      '503,1,4.25,10,0\n',
      '',
      'orders.csv, line 4, column orderID: Order 503 has no line',
    ],
    [
      'order_details.csv',
      '501,2',
      '501,1',
      'order_details.csv, line 3, column productID: Order 501 has product 1 in',
    ],
    [
      'order_details.csv',
      '0.15',
      '15',
      'order_details.csv, line 2, column discount: "15" is not a discount',
    ],
    ['orders.csv', '00,2,', '00,7,', 'orders.csv, line 3, column shipVia: Shipper 7 is not among'],
    [
      'customers.csv',
      'INN,',
      'CAFE,',
      'customers.csv, line 4, column customerID: CAFE is also in in/customers.csv, line 2',
    ],
    [
      'products.csv',
      '4.50',
      '-4.50',
      'products.csv, line 2, column unitPrice: "-4.5" is not a price',
    ],
    [
      'products.csv',
      'reorderLevel',
      'Unit Price',
      'products.csv, line 1, column Unit Price: The header has this column twice',
    ],
  ])('%#: refuses a fault in %s, and blames nothing else', async (name, from, to, fault) => {
    expect(await refusal(edited(name, from, to))).toEqual([expect.stringContaining(fault)]);
  });

  it('reads a discount in per cent', async () => {
    expect(await read(edited('order_details.csv', '0.15', '15 %'))).toEqual(await read(shop));
  });

  it('refuses an id that is both an order and an invoice', async () => {
    const faults = await refusal({ ...shop, 'a.csv': flat(dated(501, '2024-01-01')) });
    expect(faults).toEqual([
      expect.stringContaining('a.csv, line 2, column InvoiceNo: 501 is also an order'),
    ]);
  });

  it('tells what it does not use', async () => {
    const { report } = await record({
      ...edited('shippers.csv', /(?<=.)$/gm as any, ',phone'),
      'categories.csv': 'categoryID,categoryName\n1,Tea\n',
      'logo.png': '',
    });
    expect([report.outcome, ...report.notes]).toEqual([
      'imported',
      'in/logo.png: Not used, since it is not named like a table.',
      'in/categories.csv: Not used, since the desk keeps no categories.',
      'in/shippers.csv: Columns not used: phone.',
    ]);
  });
});

describe('what is ambiguous', () => {
  const datesOf = async (...args: Parameters<typeof read>) =>
    (await read(...args)).orders.map(({ placedAt }) => placedAt.toISOString().slice(0, 16));

  it('asks once for the order of day and month', async () => {
    const files = { 'a.csv': flat(dated(2, '01/12/2024'), dated(1, '02/12/2024')) };
    const { report } = await record(files);
    expect(report.faults).toEqual([
      {
        file: 'in/a.csv',
        line: 2,
        column: 'InvoiceDate',
        option: 'dates',
        message: expect.stringContaining('--dates dmy'),
      },
    ]);
    expect(await datesOf(files, { dates: 'dmy' })).toEqual([
      '2024-12-02T00:00',
      '2024-12-01T00:00',
    ]);
    expect(await datesOf(files, { dates: 'mdy' })).toEqual([
      '2024-02-12T00:00',
      '2024-01-12T00:00',
    ]);
  });

  it('takes the order from the other files only if they agree', async () => {
    const files = {
      'a.csv': flat(dated(1, '01/12/2024')),
      'b.csv': flat(dated(2, '13/12/2024 1:05 PM')),
    };
    expect(await datesOf(files)).toEqual(['2024-12-01T00:00', '2024-12-13T13:05']);
    expect(await refusal({ ...files, 'c.csv': flat(dated(3, '12/14/2024')) })).toEqual([
      expect.stringContaining('a.csv, line 2'),
    ]);
  });

  it('refuses both orders in one file', async () => {
    const faults = await refusal({ 'a.csv': flat(dated(1, '13/12/2024'), dated(2, '12/14/2024')) });
    expect(faults).toEqual([
      expect.stringContaining(
        'line 3, column InvoiceDate: "12/14/2024" is not a date with the day first',
      ),
    ]);
  });

  it.each([
    ['13/12/10 8:26', 'dmy', '2010-12-13T08:26'],
    ['45627.3513888889', 'serial', '2024-12-01T08:26'],
  ])('reads %s only with --dates %s', async (text, dates, instant) => {
    const files = { 'a.csv': flat(dated(1, text)) };
    expect(await refusal(files)).toEqual([expect.stringContaining(`--dates ${dates}`)]);
    expect(await datesOf(files, { dates })).toEqual([instant]);
  });

  it('reads offsets and the names of months', async () => {
    const rows = ['2024-12-01T01:00:00+02:00', '1 Dec 2024', '"December 2, 2024"'].map((text, id) =>
      dated(id, text),
    );
    expect(await datesOf({ 'a.csv': flat(...rows) })).toEqual([
      '2024-11-30T23:00',
      '2024-12-01T00:00',
      '2024-12-02T00:00',
    ]);
  });

  it('asks for the decimal mark of 1.234', async () => {
    const files = { 'a.csv': flat('1,A,Mug,1,2024-12-01,1.234,7,France').replaceAll(',', ';') };
    expect(await refusal(files)).toEqual([
      expect.stringContaining('line 2, column UnitPrice: "1.234" may be 1.234 or 1234'),
    ]);
    expect((await record(files, { decimal: 'point' })).report.found.revenue).toBe('1.234');
    expect((await record(files, { decimal: 'comma' })).report.found.revenue).toBe('1234.00');
  });

  it('asks whether files overlap', async () => {
    const files = {
      'a.csv': flat(dated(1, '2024-12-01'), dated(2, '2024-12-02')),
      'b.csv': flat(dated(2, '2024-12-02'), dated(3, '2024-12-03')),
    };
    expect(await refusal(files)).toEqual([
      expect.stringMatching(/b.csv, line 2, .*same rows in in\/a.csv, line 3.*--overlap/),
    ]);
    expect((await record(files, { overlap: 'once' })).report.found.lines).toBe(3);
    expect((await record(files, { overlap: 'add' })).report.found.lines).toBe(4);
  });

  it.each([
    [['AB', 'ABC'], 'ABC'],
    [['ABC', 'B'], 'ABC'],
    [['AB', 'AAB'], 'AAB'],
    [['A', 'B', 'ABC'], 'ABC'],
    [['AB', 'C', 'A', 'CD'], 'ABCD'],
  ])('asks about an invoice exported as %j, and counts it once as %s', async (parts, whole) => {
    const file = (codes: string) => flat(...[...codes].map((code) => GOOD.replace('A', code)));
    const files = Object.fromEntries(parts.map((codes, index) => [`${index}.csv`, file(codes)]));
    expect((await refusal(files))[0]).toContain('--overlap');
    const once = await read(files, { overlap: 'once' });
    expect(once.orders).toEqual((await read({ 'a.csv': file(whole) })).orders);
    const added = await record(files, { overlap: 'add' });
    expect(added.report.found.lines).toBe(parts.join('').length);
  });

  it('counts equal rows in files that otherwise part their invoices', async () => {
    const [a, b] = [
      manyRows(3, 2).filter((_, index) => index % 2),
      manyRows(3, 2).filter((_, index) => !(index % 2)),
    ];
    const { report } = await record({ 'a.csv': flat(...a, GOOD), 'b.csv': flat(...b, GOOD) });
    expect(report).toMatchObject({ outcome: 'imported', found: { orders: 4, lines: 8 } });
  });

  it('says when it guessed an encoding, and takes another', async () => {
    const files = { 'a.csv': iconv.encode(flat(GOOD.replace('Mug', 'Чашка')), 'windows-1251') };
    expect((await record(files)).report.notes).toEqual([
      expect.stringContaining('If "×àøêà" is wrong, pass --encoding'),
    ]);
    expect((await read(files, { encoding: 'windows-1251' })).products[0].name).toBe('Чашка');
  });

  it('refuses two encodings in one file', async () => {
    const text = Buffer.concat([
      Buffer.from(invoices),
      Buffer.from('5,A,Crème,1,2024-12-01,1,,\n', 'latin1'),
    ]);
    expect(await refusal({ 'a.csv': text })).toEqual([
      expect.stringContaining('line 8: This line is not utf-8 text, though others are: Cr?me'),
    ]);
  });
});

const COUNTRIES = ['France', 'Spain', 'Norway', 'Italy', 'Malta'];
/** Invoices of one line each, all on one day. */
const sales = (count = 40, date = '2024-03-05') =>
  rowsOf(
    flat(
      ...Array.from(
        { length: count },
        (_, n) =>
          `${9000 + n},P${n % 7},Mug ${n % 7},${1 + (n % 4)},${date},${['2.50', '4.10', '1.25'][n % 3]},${14000 + (n % 5)},${COUNTRIES[n % 5]}`,
      ),
    ),
  );
const withValue = (rows: string[][], line: number, column: number, value: string) =>
  rows.with(line - 1, rows[line - 1].with(column, value));

describe('cells that a spreadsheet has shifted', () => {
  /** Deletes cells from the lines that `where` picks, as a spreadsheet does. */
  const deleted = (rows: string[][], column: number, where: (line: number) => boolean, count = 1) =>
    rows.map((row, index) =>
      where(index + 1) ? [...row.toSpliced(column, count), ...Array(count).fill('')] : row,
    );
  const details = (count: number) => [
    ['orderID', 'productID', 'unitPrice', 'quantity', 'discount'],
    ...Array.from({ length: count }, (_, n) => [`${n}`, '11', '14.40', `${5 + n}`, '0']),
  ];

  it.each([
    [5, 1, /UnitPrice: .*shifted left.*"14002" looks like a value of CustomerID/],
    [6, 1, /CustomerID: .*shifted left.*"Norway" looks like a value of Country/],
    [5, 2, /UnitPrice: .*shifted left.*"Norway" looks like a value of Country/],
    [2, 1, /Description: .*shifted left.*"1" looks like a value of Quantity/],
  ])('names the line from which cell %i was deleted, %i wide', async (column, count, cause) => {
    const rows = deleted(sales(), column, (line) => line === 14, count);
    for (const content of [csv(rows), workbook({ May: rows })]) {
      const faults = await refusal({ 'a.csv': content });
      expect(faults[0]).toMatch(cause);
      expect(faults.filter((fault) => !fault.includes('line 14,'))).toEqual([]);
    }
  });

  it('names each line of a block, even one that is most of a long file', async () => {
    const rows = deleted(sales(5000), 5, (line) => line > 1500 && line <= 4900);
    const { report } = await record({ 'a.csv': csv(rows) });
    expect(report.faults[0]).toMatchObject({ line: 1501, option: 'shifted' });
    expect(report.faultCount).toBe(3400);
  });

  it.each([
    [sales(), 5, /UnitPrice has values of CustomerID, such as "14000"; CustomerID has .* Country/],
    [sales(), 6, /CustomerID has values of Country, such as "France"/],
    [sales(1), 6, /CustomerID has values of Country/],
    [sales().map((row) => row.slice(0, -1)), 5, /UnitPrice has values of CustomerID/],
    [details(9), 2, /quantity has values of discount/],
  ])('%#: names the columns if one was deleted below its name', async (rows, column, cause) => {
    const [fault] = await refusal({ 'a.csv': csv(deleted(rows, column, (line) => line > 1)) });
    expect(fault).toMatch(/line 1, .*The columns below this header have shifted left/);
    expect(fault).toMatch(cause);
  });

  it('names a row in which a discount has become the quantity', async () => {
    const [fault] = await refusal({ 'a.csv': csv(deleted(details(9), 2, (line) => line === 5)) });
    expect(fault).toMatch(/line 5, column (unitPrice|quantity): .*shifted left/);
  });

  it('names a row into which a cell was inserted', async () => {
    const rows = sales().map((row, index) =>
      index === 13 ? row.toSpliced(6, 0, '') : [...row, index === 0 ? 'Remark' : ''],
    );
    expect(await refusal({ 'a.csv': csv(rows) })).toEqual([
      expect.stringMatching(/line 14, column Country: .*shifted right.*of CustomerID/),
    ]);
  });

  it('names a column that has moved up or down', async () => {
    const rows = sales();
    const moved = (column: number, cells: string[]) => ({
      'a.csv': csv(cells.map((cell, n) => (rows[n] ?? Array(8).fill('')).with(column, cell))),
    });
    const cells = (column: number) => rows.map((row) => row[column]);
    expect((await refusal(moved(5, [...cells(5).toSpliced(13, 1), ''])))[0]).toMatch(
      /line 41, column UnitPrice: .*shifted up/,
    );
    expect((await refusal(moved(6, cells(6).toSpliced(13, 0, ''))))[0]).toMatch(
      /line 42, column CustomerID: .*empty cell on line 14.*shifted down/,
    );
    expect((await record(moved(6, [...cells(6).toSpliced(13, 1), '']))).report.notes).toEqual([
      expect.stringMatching(/Only the last row has no CustomerID.*shifted up/),
    ]);
  });

  it('does not take a row of units for a shifted one', async () => {
    const rows = sales().toSpliced(1, 0, ['-', '-', '-', 'pcs', '-', 'GBP', '-', '']);
    expect((await refusal({ 'a.csv': csv(rows) })).join()).not.toContain('shifted');
  });

  it('reads them as they stand on request, and says so', async () => {
    const files = { 'a.csv': csv(deleted(sales(), 5, (line) => line === 14)) };
    expect((await refusal(files))[0]).toContain('pass --shifted accept');
    expect((await record(files, { shifted: 'accept' })).report).toMatchObject({
      outcome: 'imported',
      found: { revenue: '14259.45' },
      notes: [expect.stringContaining('as they stand: line 14.')],
    });
  });

  it('gives a note for a short row that reads as well shifted as not', async () => {
    const rows = [
      ['customerID', 'companyName', 'contactName', 'city'],
      ...Array.from({ length: 20 }, (_, n) => [`C${n}`, 'Acme', 'Ann Lee', 'Ghent']),
    ];
    const { report } = await record({ 'a.csv': csv(deleted(rows, 2, (line) => line === 7)) });
    expect([report.outcome, ...report.notes]).toEqual([
      'imported',
      expect.stringContaining('Check line 7.'),
    ]);
  });

  it.each([
    ['no country', ['2.50', '14002', '']],
    ['no customer and no country', ['2.50', '', '']],
    ['a guest with no country', ['2.50', 'Guest', '']],
    ['a missing number with no country', ['2.50', 'nan', '']],
    ['a large price and no country', ['14002', '14002', '']],
    ['a large price and no customer', ['14002', '', 'Norway']],
  ])('does not suspect a row with %s', async (_, end) => {
    const rows = sales().with(13, [...sales()[13].slice(0, 5), ...end]);
    expect((await record({ 'a.csv': csv(rows) })).report).toMatchObject({ faults: [], notes: [] });
  });
});

describe('a lone value that would decide for a whole file', () => {
  const days = (...dates: string[]) => flat(...dates.map((date, id) => dated(id, date)));

  it.each(['03/25/2024', '05/13/2024'])('is a fault if it is the date %s', async (typo) => {
    const files = { 'a.csv': csv(withValue(sales(40, '05/03/2024'), 14, 4, typo)) };
    expect(await refusal(files)).toEqual([
      expect.stringMatching(/line 14, column InvoiceDate: .* the month first.* 39 other.*--dates/),
    ]);
    expect(await refusal(files, { dates: 'dmy' })).toEqual([expect.stringContaining('line 14,')]);
    expect((await record(files, { dates: 'mdy' })).report.outcome).toBe('imported');
  });

  it('is a fault on all the rows of one invoice, too', async () => {
    const typo = Array(10).fill(dated(1, '03/25/2024'));
    const text = csv(sales(40, '05/03/2024')) + typo.join('\n');
    expect(await refusal({ 'a.csv': text })).toEqual([expect.stringContaining('line 42,')]);
  });

  it('is the one that is blamed, wherever it stands', async () => {
    const text = days('12/14/2024', '13/12/2024', '14/12/2024');
    expect(await refusal({ 'a.csv': text })).toEqual([
      expect.stringMatching(/line 2, .*is not a date with the day first/),
    ]);
  });

  it('gives way to the other files, and does not decide for them', async () => {
    const files = { 'a.csv': csv(withValue(sales(40, '05/03/2024'), 14, 4, '03/25/2024')) };
    expect(await refusal({ ...files, 'b.csv': days('13/03/2024', '14/03/2024') })).toEqual([
      expect.stringMatching(/a.csv, line 14, .*is not a date with the day first/),
    ]);
    expect(
      await refusal({ 'a.csv': csv(sales(40, '05/03/2024')), 'b.csv': days('03/25/2024') }),
    ).toEqual([expect.stringMatching(/a.csv, line 2, .*may have the day or the month first/)]);
  });

  it('decides if the other dates bear it out, with a note and the range of dates', async () => {
    const dates = Array.from({ length: 13 }, (_, day) => `${day + 1}/12/2024`);
    expect((await record({ 'a.csv': days(...dates) })).report).toMatchObject({
      dates: { first: '2024-12-01', last: '2024-12-13' },
      notes: [expect.stringContaining('the day first, as "13/12/2024" on line 14 shows')],
    });
  });

  it('is a fault if it is a decimal mark', async () => {
    const rows = sales().map((row, index) => (index === 0 ? row : row.with(5, '1.250')));
    expect(await refusal({ 'a.csv': csv(withValue(rows, 14, 5, '1,25'), ';') })).toEqual([
      expect.stringMatching(/line 14, column UnitPrice: "1,25" has a decimal comma.*--decimal/),
    ]);
  });
});

describe('floating-point noise', () => {
  const priced = (price: string) => ({ 'a.csv': flat(GOOD.replace('2.50', price)) });

  it.each([
    ['4.0999999', '4.1'],
    ['-9.80000019', '-9.8'],
    ['1007.64001', '1007.64'],
    ['0.00100000005', '0.001'],
    ['12345.669921875', '12345.67'],
    ['0.15000000596046448', '0.15'],
    ['2.5499999999999998', '2.55'],
    ['0.0999999999999996', '0.1'],
  ])('in %s is read as %s, with a note', async (text, meant) => {
    const { sent, report } = await record(priced(text));
    expect(sent.orders[0].lines[0].unitPrice).toBe(meant);
    expect(report.notes).toEqual([
      expect.stringContaining(`${text} as ${meant} in in/a.csv, line`),
    ]);
  });

  it.each(['4.09999', '2.50001', '1000.00001', '1234.56787', '0.12345678', '0.333333333333333'])(
    'is not seen in %s, which has a real fifth decimal',
    async (text) => {
      expect(await refusal(priced(text))).toEqual([expect.stringContaining('more than 4 after')]);
    },
  );

  it.each(['0.150000006', '15.0000006%'])('is taken out of the discount %s', async (text) => {
    expect(await read(edited('order_details.csv', '0.15', text))).toEqual(await read(shop));
  });
});

describe('the wording for a form', () => {
  it.each<[Record<string, string | Buffer>, object?]>([
    [{ 'a.csv': flat(dated(1, '01/02/2024')), 'b.csv': flat(dated(2, '45627')) }],
    [{ 'a.csv': flat(dated(1, '13/02/2024'), dated(2, '02/14/2024')) }],
    [{ 'a.csv': flat(GOOD.replace('2.50', '1.234')).replaceAll(',', ';') }],
    [{ 'a.csv': flat(GOOD, GOOD.replace('2.50', '"2,5"'), 'Total,,,3,,,,', '1,2') }],
    [{ 'a.csv': `${GOOD}\n${invoices}`, 'b.csv': '', 'c.csv': 'x,y\n1,2' }],
    [{ 'a.csv': invoices.replace('CustomerID', 'Client') }],
    [{ 'a.csv': invoices }, { map: ['Country=Lnad'], skip: ['a.csv:2'] }],
    [{ 'a.csv': flat(GOOD), 'b.csv': flat(GOOD, dated(2, '2024-01-01')) }],
    [{ 'a.csv': flat(GOOD), 'b.csv': flat(GOOD, dated(2, '2024-01-01')) }, { overlap: 'once' }],
    [{ 'a.csv': Buffer.from(invoices, 'latin1') }],
    [{ 'a.csv': Buffer.from(invoices, 'latin1') }, { encoding: 'utf-8' }],
    [{ 'a.csv': flat(GOOD.replace('7,France', 'France,')) }],
  ])('%#: names no flag', async (files, texts = {}) => {
    const said = async (wording: 'flags' | 'form') => {
      const { faults, report } = await record(files, texts, { wording });
      return [...faults, ...report.notes];
    };
    const [flags, form] = [await said('flags'), await said('form')];
    expect(flags.join()).toMatch(/--[a-z]/);
    expect([form.length, form.join()]).toEqual([flags.length, expect.not.stringMatching(/--/)]);
  });
});

describe('--map', () => {
  const renamed = {
    'a.csv': invoices.replace('InvoiceNo', 'Bill #').replace('CustomerID', 'Client'),
  };

  it('is asked for by name, and reads other columns', async () => {
    expect(await refusal(renamed)).toEqual([
      expect.stringMatching(
        /line 1, .*lacks InvoiceNo, CustomerID. If it is one of "Bill #", "Client", pass --map/,
      ),
    ]);
    const clean = await read({ 'a.csv': invoices });
    expect(await read(renamed, { map: ['InvoiceNo=Bill #', 'customer id=client'] })).toEqual(clean);
    expect(await read(renamed, { map: ['Bill #=InvoiceNo,Client=CustomerID'] })).toEqual(clean);
  });

  it('prefers the mapped column to one of the usual name', async () => {
    const files = { 'a.csv': `${HEADER},Net\n${GOOD},2.00\n` };
    expect((await record(files, { map: ['UnitPrice=Net'] })).report.found.revenue).toBe('4.00');
  });

  it('can say that a column is absent, if it may be empty', async () => {
    const { orders } = await read(renamed, { map: ['InvoiceNo=Bill #', 'CustomerID='] });
    expect(orders.map(({ customerId }) => customerId)).toEqual([null, null, null, null]);
    expect(await refusal({ 'a.csv': invoices }, { map: ['Quantity='] })).toEqual([
      expect.stringContaining('lacks Quantity'),
    ]);
  });

  it('refuses a name that no file has', async () => {
    expect(await refusal({ 'a.csv': invoices }, { map: ['Country=Lnad'] })).toEqual([
      expect.stringContaining('"Lnad", which no file has'),
    ]);
  });

  it.each([
    [{ map: ['InvoiceNo'] }, /Write --map like/],
    [{ map: ['a=b'] }, /none of the desk's columns/],
    [{ map: ['Country=a', 'country=b'] }, /twice/],
    [{ dates: 'ymd' }, /--dates must be/],
    [{ encoding: 'klingon' }, /no encoding "klingon"/],
  ])('refuses the option %j', (texts, cause) => {
    expect(() => parseImportOptions(texts)).toThrow(cause);
  });
});

describe('a header among the rows', () => {
  const customers = (...rows: string[]) => ({
    'a.csv': ['customerID,companyName', 'A,Acme', ...rows].join('\n'),
  });

  it('is passed over if it differs only in spelling', async () => {
    const sent = await read(customers('CUSTOMERID,Company Name', 'B,Bolt'));
    expect(sent.customers.map(({ id }) => id)).toEqual(['A', 'B']);
  });

  it.each(['companyName,customerID', 'shipperID,companyName', 'customerID,companyName,city'])(
    'is the one fault if it is %s',
    async (header) => {
      expect(await refusal(customers(header, 'Bolt,B,C'))).toEqual([
        expect.stringMatching(/line 3: This is a header with other columns/),
      ]);
    },
  );

  it("is not seen in a row with one value that is a column's name", async () => {
    expect((await read(customers('B,Price'))).customers).toHaveLength(2);
  });

  it('may stand below a title with a comma, which has too few cells for a row', async () => {
    const text = 'Customers, as of May\ncustomerID,companyName,city\nB,Bolt,Ghent';
    expect((await read({ 'a.csv': text })).customers).toHaveLength(1);
  });

  it.each([
    'A,Acme\ncustomerID,companyName\nB,Bolt',
    'A,Acme,,,\ncustomerID,companyName,city,region,country\nB,Bolt,,,',
  ])('does not hide the row above it in %j', async (text) => {
    expect(await refusal({ 'a.csv': text })).toEqual([
      expect.stringMatching(/line 1: This looks like data/),
    ]);
  });
});

describe('--skip', () => {
  it.each([
    ['a totals row', { 'a.csv': `${invoices}Total,,,1219,,,,\n` }, 'a.csv:8'],
    ['data above the header', { 'a.csv': `${GOOD}\n${invoices}` }, 'a.csv:1'],
    ['an unknown table', { 'a.csv': invoices, 'b.csv': 'x,y\n1,2\n' }, 'b.csv'],
    ['an empty file', { 'a.csv': invoices, 'b.csv': '' }, 'b.csv'],
    [
      'an unknown sheet',
      { 'a.xlsx': workbook({ Data: rowsOf(invoices), Pivot: [['x', 'y', 'z']] }) },
      'a.xlsx/Pivot',
    ],
  ])('settles %s', async (_, files, skip) => {
    const [file, line] = skip.split(':');
    expect(await refusal(files)).toEqual([
      expect.stringMatching(`^in/${file}${line ? `, line ${line}` : ''}.*--skip`),
    ]);
    expect(await read(files, { skip: [skip] })).toEqual(await read({ 'a.csv': invoices }));
  });
});

describe('a worksheet', () => {
  const withCell = (column: number, cell: string) => {
    const rows = rowsOf(flat(GOOD.replace('08:00', '08:00:00')));
    rows[1][column] = cell;
    return { 'a.xlsx': workbook({ May: rows }) };
  };

  it.each([
    [5, '<c s="1"><v>45413</v></c>', 'UnitPrice: "2024-05-01T00:00:00.000Z" is not a number'],
    [5, '<c t="e"><v>#DIV/0!</v></c>', 'UnitPrice: "#DIV/0!" is not a number'],
    [6, '<c><f>B1</f></c>', 'CustomerID: "#UNCALCULATED!" is an id'],
    [8, 'stray', '9: "stray" stands to the right'],
  ])('%#: refuses a cell that lost its value', async (column, cell, cause) => {
    expect(await refusal(withCell(column, cell))).toEqual([
      expect.stringContaining(`in/a.xlsx/May, line 2, column ${cause}`),
    ]);
  });

  it.each([
    [5, '<c s="2"><f>1+0.234</f><v>1.234</v></c>', { unitPrice: '1.234' }],
    [5, '2,75', { unitPrice: '2.75' }],
    [
      2,
      '<c t="inlineStr"><is><r><t>A_x000A_</t></r><r><t>B</t></r><rPh><t>bee</t></rPh></is></c>',
      { description: 'A\nB' },
    ],
  ])('%#: reads formulas, text numbers and rich text', async (column, cell, line) => {
    expect((await read(withCell(column, cell))).orders[0].lines).toMatchObject([line]);
  });
});

describe('limits', () => {
  it('takes an order of the most lines, and no more', async () => {
    const rows = manyRows(1, IMPORT_LIMITS.linesPerOrder);
    expect((await read({ 'a.csv': flat(...rows) })).orders[0].lines).toHaveLength(10_000);
    expect(await refusal({ 'a.csv': flat(...rows, rows[0]) })).toEqual([
      expect.stringContaining('More than 10000 rows have "100000"'),
    ]);
  });

  it('stops at a row that does not end', async () => {
    expect(await refusal({ 'a.csv': flat(GOOD, ','.repeat(3e6)) })).toEqual([
      expect.stringContaining('line 3: This row has more than 1 MB'),
    ]);
  });

  it('refuses too many bytes without reading them', async () => {
    const path = join(folder({ 'a.csv': invoices }), 'a.csv');
    truncateSync(path, IMPORT_LIMITS.bytes + 1);
    expect(await importFiles([path], noDesk)).toMatchObject({
      outcome: 'refused',
      rows: 0,
      faults: [{ message: expect.stringContaining('at most 2 GB') }],
    });
  });

  it('refuses a missing path, an empty folder and a header alone', async () => {
    expect((await importFiles(['nowhere.csv'], noDesk)).faults).toEqual([
      { file: 'nowhere.csv', message: 'There is no such file or folder.' },
    ]);
    expect(await refusal({})).toEqual(['in: This holds no customer, product or order.']);
    expect(await refusal({ 'a.csv': flat() })).toEqual([
      'in: This holds no customer, product or order.',
    ]);
  });
});

describe('a dry run', () => {
  const dry = (files: Record<string, string>, options = {}) =>
    importFiles([folder(files)], noDesk, { dryRun: true, ...options });

  it('needs no desk, and gives a digest of the data alone', async () => {
    const clean = await dry({ 'a.csv': invoices });
    expect(clean).toMatchObject({ outcome: 'checked', rows: 6 });
    expect((await dry({ 'b.csv': invoices.replaceAll('\n', '\r\n') })).found).toEqual(clean.found);
    expect((await dry({ 'a.csv': invoices.replace('France', 'Spain') })).found.digest).not.toBe(
      clean.found.digest,
    );
  });

  it('tells of progress, and has no file by name on disk meanwhile', async () => {
    const fractions: number[] = [];
    const scratch: string[] = [];
    await dry(
      { 'a.csv': flat(...manyRows(500, 10)) },
      {
        onProgress: ({ fraction }) => {
          fractions.push(fraction);
          if (fraction === 1)
            scratch.push(
              ...readdirSync(tmpdir()).filter((name) => /^desk-import-[\da-f-]{36}$/.test(name)),
            );
        },
      },
    );
    expect(new Set(fractions).size).toBeGreaterThan(5);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions.at(-1), scratch]).toEqual([1, []]);
  });

  it('stops when it is aborted', async () => {
    const controller = new AbortController();
    const report = await dry(
      { 'a.csv': flat(...manyRows(500, 10)) },
      { signal: controller.signal, onProgress: () => controller.abort('enough') },
    );
    expect(report).toMatchObject({ outcome: 'stopped', faults: [] });
    expect(report.rows).toBeLessThan(5000);
  });
});
