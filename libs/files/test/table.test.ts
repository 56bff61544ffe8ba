import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decodeText, describeRows, LIMITS, markup, openTable, parseDegrees, parseNumber, ReadLog, toCsv } from '#files';

async function* inChunks(bytes: Uint8Array, size: number) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function read(content: string | Uint8Array, chunkBytes = 1 << 16) {
  const log = new ReadLog();
  const table = await openTable('places.csv', inChunks(Buffer.from(content), chunkBytes), {
    required: [['name'], ['jobs', 'emplois']],
    log,
  });
  const [name, jobs] = [table.getColumn('name'), table.getColumn('jobs', 'emplois')];
  const rows: [string, number][] = [];
  await table.forEach((row) => rows.push([row.text(name), row.number(jobs)]));
  return { rows, log, skipped: log.skipped.map(describeRows) };
}

const CLEAN = 'name,jobs\nÉvry,1200.5\nCœur,7\n';

describe('a table reads as the clean one does', () => {
  test.each<[string, string | Uint8Array]>([
    ['with a byte-order mark', `\uFEFF${CLEAN}`],
    ['in UTF-16', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['in big-endian UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16be')],
    ['in UTF-32', iconv.encode(CLEAN, 'utf-32le', { addBOM: true })],
    ['in Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
    [
      'with one line in Windows-1252',
      Buffer.concat([Buffer.from('name,jobs\nÉvry,1200.5\n'), iconv.encode('Cœur,7', 'windows-1252')]),
    ],
    ['with mixed line ends', 'name,jobs\r\nÉvry,1200.5\rCœur,7'],
    ['with semicolons and decimal commas', 'name;jobs\nÉvry;1.200,5\nCœur;7\n'],
    ['with tabs', CLEAN.replaceAll(',', '\t')],
    ["with Excel's sep line", 'sep=;\nname;jobs\nÉvry;1200,5\nCœur;7\n'],
    ['with a title above the header', `Jobs by district, 2026\n"Source: census\n\n${CLEAN}`],
    ['with empty rows', 'name,jobs\n\n,\nÉvry,1200.5\n  \nCœur,7\n,,,\n'],
    ['with other names and letter case', 'NAME , Emplois (2026)\nÉvry , 1200.5\nCœur , 7\n'],
    ['with every cell quoted', '"name", "jobs"\n"Évry", "1,200.5"\n"Cœur", "7"\n'],
    ['with trailing delimiters', 'name,jobs\nÉvry,1200.5,\nCœur,7,,\n'],
    ['with the end-of-file mark of DOS', `${CLEAN}\x1a`],
  ])('%s', async (_, content) => {
    const { rows, skipped } = await read(content, 3);
    expect(rows).toEqual([
      ['Évry', 1200.5],
      ['Cœur', 7],
    ]);
    expect(skipped).toEqual([]);
  });
});

test('well-formed CSV splits as csv-parse splits it, wherever the chunks end', async () => {
  const cell = fc.string({ unit: fc.constantFrom('a', 'é', '語', '"', ',', ';', '\n', ' ', '1'), maxLength: 8 });
  const rows = fc.array(
    fc.tuple(
      cell.map((text) => `x${text}`),
      cell,
      cell,
    ),
    { minLength: 1, maxLength: 8 },
  );
  await fc.assert(
    fc.asyncProperty(
      rows,
      fc.constantFrom(',', ';', '\t'),
      fc.integer({ min: 600, max: 5000 }),
      async (some, delimiter, chunkBytes) => {
        // Long enough to go past the part that is sampled for the header.
        const body = stringify(some, { delimiter, record_delimiter: '\r\n', quoted_match: /\n/ });
        const copies = Math.ceil(80_000 / body.length);
        const text = `${['a', 'b', 'c'].join(delimiter)}\r\n${body.repeat(copies)}`;
        const table = await openTable('t', inChunks(Buffer.from(text), chunkBytes), { required: [['a'], ['b']] });
        const found: (readonly string[])[] = [];
        await table.forEach((row) => found.push(row.cells));
        expect(JSON.stringify(found)).toBe(JSON.stringify(Array(copies).fill(parse(body, { delimiter })).flat()));
      },
    ),
    { numRuns: 25 },
  );
});

test('an unclosed quote costs its own line alone', async () => {
  const { rows, skipped } = await read('name,jobs\n"Old Town,1\nMill,2\n"Quay",3\n');
  expect(rows.map(([name]) => name)).toEqual(['Mill', 'Quay']);
  expect(skipped).toEqual(['places.csv: 1 row, a quote is not closed (line 2 ""Old Town,1")']);
});

test('quotes that were not escaped stay in the text', async () => {
  const { rows } = await read('name,jobs\n"Old" Town,1\n"The "Old" Town",2\n12" Gate,3\n');
  expect(rows.map(([name]) => name)).toEqual(['"Old" Town', 'The "Old" Town', '12" Gate']);
});

test('a row with too many cells is skipped under its line in the file', async () => {
  const { rows, skipped } = await read('name,jobs\n"Two\nlines",1\n\nMill,2,5\n');
  expect(rows).toEqual([['Two\nlines', 1]]);
  expect(skipped).toEqual(['places.csv: 1 row, more cells than the header has (line 5 "Mill,2,5")']);
});

test('a legacy code page is reported as an assumption', async () => {
  const { log } = await read(iconv.encode(CLEAN, 'windows-1252'));
  expect(log.assumptions).toEqual([
    'places.csv is not UTF-8, and was read as Windows-1252. If names look wrong, set inputs.encoding.',
  ]);
  expect(decodeText(iconv.encode(CLEAN, 'windows-1252'))).toBe(CLEAN);
});

test('the other numbers of a file settle what 1.234 means', async () => {
  expect((await read('name;jobs;lat\nA;1.234;48,6254\n')).rows).toEqual([['A', 1234]]);
  expect((await read('name;jobs;lat\nA;1,234;48,6254\n')).rows).toEqual([['A', 1.234]]);
  expect((await read('name,jobs,lat\nA,"1,234",48.6254\n')).rows).toEqual([['A', 1234]]);
});

test.each<[string, string | Uint8Array, RegExp]>([
  ['a number that could mean two things', 'name;jobs\nA;1.234\n', /line 2: "1.234" could be 1.234 or 1234/],
  ['a missing column', 'name,people\nA,1\n', /no column "jobs" \(or emplois\). Its columns are: name, people\./],
  ['a workbook', 'PK\x03\x04...', /Save it as CSV/],
  ['a web page', '<!DOCTYPE html><p>Sign in', /is a web page/],
  ['an endless row', `name,jobs\n${'x'.repeat(LIMITS.rowCharacters + 1)}`, /line 2: the row is longer than the limit/],
])('%s is refused with its cause', (_, content, message) => expect(read(content)).rejects.toThrow(message));

test.each([
  ['1 234,5', 1234.5],
  ['1\u202f234', 1234],
  ["1'234.5", 1234.5],
  ['1,234,567', 1234567],
  ['0,125', 0.125],
  ['−3', -3],
  ['1,2E+03', 1200],
  ['="12"', 12],
  ...['', '12 jobs', '1,23,4', '0x10', 'Infinity', '1e999', '1.2.3', '5%'].map((text) => [text, NaN] as const),
])('the number "%s" is %d', (text, value) => expect(parseNumber(text)).toBe(value));

test.each([
  ['48,625', 48.625],
  ['30.02° S', -30.02],
  ['W 1.5', -1.5],
  ['4.8e1', 48],
  ['48°37′', NaN],
])('the coordinate "%s" is %d', (text, value) => expect(parseDegrees(text)).toBe(value));

test('written CSV runs no formula in a spreadsheet, and keeps numbers', () => {
  const cells = ['=1+1', '@cmd', ' -2+3', 'a;=1', '-1.5', -2, undefined];
  expect(toCsv([cells])).toBe(`'=1+1,'@cmd,' -2+3,"a;=1",-1.5,-2,\r\n`);
  expect(toCsv([['=1+1', 'a,b']], { verbatim: true })).toBe('=1+1,"a,b"\r\n');
});

test('markup escapes every value but other markup', () => {
  expect(markup`<p title="${'"'}">${['<b>', markup`<br>`]}${false}${undefined}</p>`.text).toBe(
    '<p title="&#34;">&#60;b&#62;<br></p>',
  );
});

test.each(['Townsby, "Forum"', 'Mill Lane "Old Works"', 'Mill "A, B"', '"Forum", Townsby', 'The "Old", "New" Inn', '12" Street'])(
  'the name %s is read, and listed as mended, where its quotes were not doubled',
  async (name) => {
    const { rows, log, skipped } = await read(`"name","jobs"\n"${name}","5"\n"Next","7"\n`);
    expect(rows).toEqual([
      [name, 5],
      ['Next', 7],
    ]);
    expect([skipped, log.repaired]).toMatchObject([[], [{ count: 1, examples: [{ line: 2, value: name }] }]]);
  },
);
