import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { MEGABYTE } from '#files';
import { loadTimetable } from '#schedule';
import { scratchDir } from '#testing/processes';
import { writeFeed } from '#testing/timetable';
import { filesIn, serve, zipOf, type Files } from '#testing/timetable-archives';

const folder = writeFeed('rail R every 60: A 0, B 4', {}, { names: { A: 'Évry' } });
const tables = filesIn(folder);

function saved(content: string | Uint8Array, name = 'town.zip') {
  const path = join(scratchDir(), name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

async function contentOf(source: string) {
  const { feeds, stops, routes, trips } = await loadTimetable([source]);
  return { feeds, stops, routes, trips };
}

const rewritten = (rewrite: (name: string, text: string) => [string, string | Uint8Array]): Files =>
  Object.fromEntries(Object.entries(tables).map(([name, bytes]) => rewrite(name, bytes.toString())));

test.each<[string, () => Promise<Buffer>]>([
  ['a zip', () => zipOf(tables)],
  ['a Zip64 file with no compression', () => zipOf(tables, { compress: false, forceZip64Format: true })],
  [
    'a zip of a folder from a Mac',
    () => zipOf({ ...filesIn(folder, 'export/gtfs/'), ...filesIn(folder, '__MACOSX/'), 'export/gtfs/._stops.txt': '\0' }),
  ],
  ['a zip within a zip', async () => zipOf({ 'readme.txt': 'Hello', 'data/google_transit.zip': await zipOf(tables) })],
  ['a zip with an old copy in a folder', () => zipOf({ ...tables, ...filesIn(folder, 'old/') })],
  ['tables named STOPS.CSV', () => zipOf(rewritten((name, text) => [name.toUpperCase().replace('TXT', 'CSV'), text]))],
  ['tables in UTF-16', () => zipOf(rewritten((name, text) => [name, iconv.encode(text, 'utf-16')]))],
  [
    'tables from a French spreadsheet',
    () =>
      zipOf(
        rewritten((name, text) => [
          name,
          iconv.encode(text.replaceAll(',', ';').replace(/(\d)\.(\d)/g, '$1,$2'), 'windows-1252'),
        ]),
      ),
  ],
])('%s reads as the folder does', async (_, zip) => expect(await contentOf(saved(await zip()))).toEqual(await contentOf(folder)));

test('a feed at a URL is named after its file', async () => {
  const zip = await zipOf(tables);
  const base = await serve((_, response) => response.end(zip));
  expect(await contentOf(`${base}/feeds/town.zip?key=1`)).toEqual(await contentOf(folder));
  expect((await contentOf(`${base}/..%2F..%2Fup`)).feeds[0].name).toBe('-..-up');
});

test('a zip of several feeds gives them all', async () => {
  const zip = await zipOf(tables);
  const { feeds } = await contentOf(saved(await zipOf({ 'bus.zip': zip, '2/rail.zip': zip })));
  expect(feeds.map((feed) => feed.name)).toEqual(['town-bus', 'town-2-rail']);
});

test('two feeds with one name are refused', async () => {
  await expect(loadTimetable([folder, saved(await zipOf(tables))])).rejects.toThrow(/are both named "town".*rename one/);
});

test('a fragment names the feed at a URL, as the refusal of two with one file name says', async () => {
  const zip = await zipOf(tables);
  const base = await serve((_, response) => response.end(zip));
  const [rail, bus] = [`${base}/rail/gtfs.zip`, `${base}/bus/gtfs.zip?key=secret`];
  await expect(loadTimetable([rail, bus])).rejects.toThrow('both named "gtfs". End a URL with #NAME');
  const { feeds } = await loadTimetable([`${rail}#`, `${bus}#city%20bus/../é`]);
  expect(feeds.map((feed) => feed.name)).toEqual(['gtfs', 'city bus-..-é']);
});

/** Sets a field of the first entry of the zip's directory. */
function patched(zip: Buffer, offset: number, value: number) {
  zip.writeUInt32LE(value, zip.indexOf('PK\x01\x02') + offset);
  return zip;
}
const [FLAGS, PACKED_SIZE, SIZE] = [8, 20, 24];
const nested = async (depth: number): Promise<Buffer> => zipOf(depth === 1 ? tables : { 'inner.zip': await nested(depth - 1) });

test.each<[string, () => Promise<string | Buffer>, RegExp]>([
  ['an empty file', async () => '', /town.zip is empty/],
  ['a web page', async () => '<html>Sign in</html>', /is a web page, not a zip/],
  ['a zip of something else', () => zipOf({ 'netex.xml': '<a/>' }), /is not a GTFS feed.* It holds netex.xml/],
  ['half a zip', async () => (await zipOf(tables)).subarray(0, 700), /is damaged or cut short/],
  [
    'a zip with one byte changed',
    async () =>
      Buffer.from((await zipOf(tables, { compress: false })).toString('latin1').replace('08:04:00', '08:05:00'), 'latin1'),
    /stop_times.txt is damaged .*checksum is wrong/,
  ],
  ['a zip with a password', async () => patched(await zipOf(tables), FLAGS, 0x80001), /needs a password/],
  ['a zip bomb', () => zipOf({ ...tables, 'stop_times.txt': Buffer.alloc(17 * MEGABYTE, '\n') }), /looks like a zip bomb/],
  ['a zip that understates a size', async () => patched(await zipOf(tables), SIZE, 10), /agency.txt is damaged/],
  ['a zip whose files overlap', async () => patched(await zipOf(tables), PACKED_SIZE, 100_000), /files that overlap/],
  ['zips four deep', () => nested(4), /past the limit of 3 zips/],
])('%s is refused with the cause', async (_, content, message) => {
  await expect(loadTimetable([saved(await content())])).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
});
