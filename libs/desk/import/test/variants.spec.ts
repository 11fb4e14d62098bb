import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { create } from 'tar';
import {
  csv,
  flat,
  folder,
  invoices,
  manyRows,
  rowsOf,
  shop,
  type Files,
  type Rows,
} from './files.js';
import { read, record, refusal } from './record.js';
import { workbook } from './workbook.js';

type Save = (text: string) => string | Uint8Array;

const withRows =
  (change: (rows: Rows) => Rows, delimiter = ','): Save =>
  (text) =>
    csv(change(rowsOf(text)), delimiter);
const withCells = (change: (cell: string) => string, delimiter?: string) =>
  withRows((rows) => rows.map((row) => row.map(change)), delimiter);
const withHeader = (change: (name: string) => string) =>
  withRows(([header, ...rows]) => [header.map(change), ...rows]);
const withDates =
  (form: string): Save =>
  (text) =>
    text.replace(/(\d{4})-(\d\d)-(\d\d) /g, form);
const withDecimals = (change: (number: string) => string, delimiter?: string) =>
  withCells(
    (cell) => (/^-?\d+\.\d+$/.test(cell) && !cell.endsWith('.0') ? change(cell) : cell),
    delimiter,
  );
const inLocale = (locale: string) => (number: string) => Number(number).toLocaleString(locale);
const encoded =
  (encoding: string, addBOM: boolean): Save =>
  (text) =>
    iconv.encode(text, encoding, { addBOM });

const WAYS: Record<string, Save> = {
  semicolons: withRows((rows) => rows, ';'),
  tabs: withRows((rows) => rows, '\t'),
  bars: withRows((rows) => rows, '|'),
  'decimal commas': withCells((cell) => cell.replace(/^(-?\d+)\.(\d+)$/, '$1,$2'), ';'),
  'decimal commas in quotes': withDecimals((number) => number.replace('.', ',')),
  'points between thousands': withDecimals(inLocale('de'), ';'),
  'spaces between thousands': withDecimals(inLocale('fr'), ';'),
  'commas between thousands': withDecimals(inLocale('en')),
  'full-width digits': withDecimals(
    (number) =>
      number.replace(/[\d.]/g, (char) => String.fromCharCode(char.charCodeAt(0) + 0xfee0)),
    ';',
  ),
  exponents: withDecimals((number) => Number(number).toExponential()),
  'every digit of a float': withDecimals((number) => Number(number).toPrecision(17)),
  'negatives in brackets': withCells((cell) => cell.replace(/^-([\d.]+)$/, '($1)')),
  'a minus behind': withCells((cell) => cell.replace(/^-([\d.]+)$/, '$1-')),
  'a currency sign': withDecimals((number) => (Number(number) > 1 ? `£${number}` : number)),
  'a byte-order mark': encoded('utf-8', true),
  'UTF-16': encoded('utf-16le', true),
  'UTF-16, big-endian': encoded('utf-16be', true),
  'UTF-16 with no mark': encoded('utf-16le', false),
  'Windows-1252': encoded('windows-1252', false),
  'separate accents': (text) => text.normalize('NFD'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'no last line end': (text) => text.trimEnd(),
  'a header in capitals': withHeader((name) => name.toUpperCase()),
  'a header in words': withHeader((name) => ` ${name.replace(/([a-z])([A-Z])/g, '$1 $2')} `),
  'the day first': withDates('$3/$2/$1 '),
  'the month first': withDates('$2/$3/$1 '),
  'dotted dates': withDates('$3.$2.$1 '),
  'a title above the header': (text) => `Sales as exported on 3 May\n\n${text}`,
  'a line that names the separator': (text) => `sep=,\n${text}`,
  'empty rows': (text) => text.replaceAll('\n', '\n\n,,,\n  \n'),
  'the header repeated': withRows((rows) => rows.toSpliced(2, 0, rows[0])),
  'rows in reverse': withRows(([header, ...rows]) => [header, ...rows.reverse()]),
  'columns in reverse': withRows((rows) => rows.map((row) => row.reverse())),
  'a delimiter after each row': withRows(([header, ...rows]) => [
    header,
    ...rows.map((row) => [...row, '']),
  ]),
  'a workbook': (text) => workbook({ Data: rowsOf(text) }),
  'a workbook that counts days from 1904': (text) =>
    workbook({ Data: rowsOf(text) }, { from1904: true }),
  'a workbook with a cover, a title and a margin': (text) =>
    workbook({
      Cover: [['Sales']],
      Empty: [],
      Data: [['Sales'], [], ...rowsOf(text).map((row) => ['', ...row])],
    }),
  gzip: (text) => gzipSync(text),
};

const each = (files: Record<string, string>, save: Save): Files =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, save(text)]));

function tarOf(files: Files): Buffer {
  const file = join(folder({}), 'out.tar');
  create({ file, cwd: folder(files), sync: true }, ['.']);
  return readFileSync(file);
}

describe('clean files', () => {
  it('reads a file per table', async () => {
    const { report, sent } = await record(shop);
    expect(report.found).toEqual({
      customers: 3,
      products: 3,
      orders: 3,
      lines: 4,
      revenue: '6278.875',
    });
    expect(sent.customers[0]).toEqual({
      id: 'CAFE',
      name: 'Café Zoë',
      contactName: null,
      phone: '0113 496 0000',
      address: {
        street: '1 Mill Lane, Unit 2',
        city: 'Leeds',
        region: null,
        postalCode: '01234',
        country: 'UK',
      },
    });
    expect(sent.products[2]).toEqual({
      id: '3',
      name: 'Espresso machine',
      unitPrice: '1250.00',
      stock: 3,
      reorderLevel: 0,
      discontinued: true,
    });
    expect(sent.orders[1]).toMatchObject({
      id: '502',
      customerId: 'DELI',
      placedAt: new Date('2024-04-05T14:05:00Z'),
      freight: '1100.75',
      shipment: { carrier: 'Example Post', shippedAt: new Date('2024-04-09') },
      lines: [
        {
          productId: '3',
          description: 'Espresso machine',
          unitPrice: '1250',
          quantity: 2,
          discount: '0.05',
        },
      ],
    });
    expect(sent.orders[2].shipment).toBeNull();
  });

  it('counts every row of a flat file, and makes the customers and products that it implies', async () => {
    const { report, sent } = await record({ 'a.csv': invoices });
    expect(report.found).toEqual({
      customers: 2,
      products: 4,
      orders: 4,
      lines: 6,
      revenue: '1499420.538',
    });
    expect(sent.orders.map(({ id, customerId, lines }) => [id, customerId, lines.length])).toEqual([
      ['900001', '17001', 3],
      ['900002', null, 1],
      ['A900004', null, 1],
      ['C900003', '17002', 1],
    ]);
    expect(sent.orders[0].placedAt).toEqual(new Date('2024-12-01T08:26:00Z'));
    expect(sent.customers[1]).toEqual({
      id: '17002',
      name: 'Customer 17002',
      address: { country: 'France' },
    });
    expect(sent.products.map(({ id, name, unitPrice }) => [id, name, unitPrice])).toEqual([
      ['10001A', 'MUG, BLUE', '2.55'],
      ['10001a', 'CAFÉ VOUCHER £10', '2.75'],
      ['10002', 'FRAME 7" OAK', '1250.39'],
      ['B', 'Adjust bad debt', '0'],
    ]);
  });
});

describe.each([
  ['a file per table', shop],
  ['a flat file', { 'a.csv': invoices }],
])('%s', (_, files) => {
  it.each(Object.entries(WAYS))('reads the same with %s', async (_, save) => {
    expect(await read(each(files, save))).toEqual(await read(files));
  });

  it.each<[string, () => Files]>([
    ['a .tar', () => ({ 'all.tar': tarOf(files) })],
    [
      'a .tar.gz',
      () => ({
        'all.tar.gz': gzipSync(tarOf({ ...files, '._a.csv': '\0', 'README.txt': 'Hello' })),
      }),
    ],
    [
      'a .zip',
      () => ({
        'all.zip': zipSync({ data: each(files, strToU8), __MACOSX: { 'a.csv': strToU8('\0') } }),
      }),
    ],
    [
      'a folder inside',
      () => Object.fromEntries(Object.entries(files).map(([name, text]) => [`2024/${name}`, text])),
    ],
    [
      'one workbook',
      () => ({
        'all.xlsx': workbook(
          Object.fromEntries(Object.entries(files).map(([name, text]) => [name, rowsOf(text)])),
        ),
      }),
    ],
    ['a folder beside its own archive', () => ({ ...files, 'z.tgz': gzipSync(tarOf(files)) })],
  ])('reads the same from %s', async (_, pack) => {
    expect(await read(pack())).toEqual(await read(files));
  });
});

describe('rows in any order', () => {
  it('gives the same invoices however their rows are spread over files', async () => {
    const [header, ...rows] = rowsOf(invoices);
    const clean = await read({ 'a.csv': invoices });
    const shuffled = fc.shuffledSubarray(rows, { minLength: rows.length });
    await fc.assert(
      fc.asyncProperty(shuffled, fc.integer({ min: 1, max: 4 }), async (order, count) => {
        const files = Array.from({ length: count }, (_, file) => [
          `${file}.csv`,
          csv([header, ...order.filter((_, index) => index % count === file)]),
        ]);
        expect(await read(Object.fromEntries(files), { overlap: 'add' })).toEqual(clean);
      }),
      { seed: 7, numRuns: 20 },
    );
  });

  it('keeps invoices whole and their lines in order, past what is held in memory', async () => {
    const rows = manyRows(1000, 30);
    const byLine = Array.from({ length: 30 }, (_, line) =>
      rows.filter((_, index) => index % 30 === line),
    ).flat();
    const { report, batches } = await record({
      'a.csv': flat(...byLine.slice(0, 12_345)).replaceAll('\n', '\r\n'),
      'b.csv': flat(...byLine.slice(12_345)),
    });
    expect(report.found).toMatchObject({ orders: 1000, lines: 30_000, revenue: '697500.00' });
    const quantities = new Set(
      batches.flat().map(({ lines }) => lines.map(({ quantity }) => quantity).join()),
    );
    expect([...quantities]).toEqual([Array.from({ length: 30 }, (_, line) => line + 1).join()]);
    expect(batches.map(({ length }) => length)).toEqual([...Array(15).fill(65), 25]);
  });
});

describe('damaged containers', () => {
  const big = flat(...manyRows(100, 10));
  const flipped = zipSync({ 'a.csv': strToU8(invoices) }, { level: 0 });
  flipped[Buffer.from(flipped).indexOf('2.55')] = '3'.charCodeAt(0);

  it.each<[string, string, () => Uint8Array, RegExp]>([
    ['a cut .gz', 'a.gz', () => gzipSync(big).subarray(0, 2000), /damaged or cut short/],
    [
      'a .tar cut inside a file',
      'a.tar',
      () => tarOf({ 'a.csv': big }).subarray(0, 5000),
      /cut short/,
    ],
    [
      'a .tar cut between files',
      'a.tar',
      () => tarOf({ 'a.csv': invoices, 'b.csv': big }).subarray(0, 1536),
      /cut short/,
    ],
    ['a cut workbook', 'a.xlsx', () => workbook({ A: rowsOf(big) }).subarray(0, 2000), /cut short/],
    ['a changed byte in a .zip', 'a.zip', () => flipped, /checksum/],
    [
      'an old workbook',
      'a.xls',
      () => Buffer.from('d0cf11e0a1b11ae1', 'hex'),
      /Save it as .xlsx or CSV/,
    ],
    [
      'an OpenDocument file',
      'a.ods',
      () => zipSync({ mimetype: strToU8('x') }),
      /Save it as .xlsx or CSV/,
    ],
    [
      'endless packing',
      'a.gz',
      () => gzipSync(gzipSync(gzipSync(gzipSync(big)))),
      /packed too many times/,
    ],
    [
      'UTF-16 that ends inside a character',
      'a.csv',
      () => iconv.encode(invoices, 'utf-16').subarray(0, -1),
      /middle of a character|not utf-16le/,
    ],
  ])('refuses %s', async (_, name, content, cause) => {
    const faults = await refusal({ [name]: content(), 'good.csv': flat('1,A,,1,2024-01-01,1,,') });
    expect(faults).toEqual([expect.stringMatching(cause)]);
    expect(faults[0]).toContain(`in/${name}`);
  });
});
