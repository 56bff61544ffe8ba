import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { openTable } from '#files';
import { railLines } from '#outages';
import { loadTimetable, readFeed, timetableOf, type Timetable } from '#schedule';
import { scratchDir } from '#testing/processes';
import { during, writeFeed } from '#testing/timetable';
import { filesIn, zipOf } from '#testing/timetable-archives';
import { damagedBytes, damagedText } from './mutations.js';
import { survives } from './survives.js';

const files = {
  'calendar_dates.txt': 'service_id,date,exception_type\ndaily,20260916,2\ndaily,20280101,1\n',
  'shapes.txt': 'shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\nS,47,2,1\nS,47.1,2,2\n',
};
const text = 'rail R at 08:00 23:58: A 0, B 4-5, C 8 \n bus 1 every 30 by frequency: X 0, Y ?, Z 9';
const tables = filesIn(writeFeed(text, {}, { files, parentStations: true }));

/** What every user of a timetable relies on. */
function expectSound(timetable: Timetable) {
  const { stops, routes, trips } = timetable;
  expect(
    stops.filter(({ lat, lon, station }) => !(Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && stops[station].station === station)),
  ).toEqual([]);
  for (const { pattern, timing, startTimes } of trips) {
    const times = pattern.stops.flatMap((_, i) => [timing.arrivals[i], timing.departures[i]]);
    expect(times.length >= 4 && times.every((time, i) => time >= (times[i - 1] ?? 0))).toBe(true);
    expect(routes[pattern.route] && startTimes[0] >= 0 && pattern.stops.every((stop) => stops[stop])).toBe(true);
  }
  for (const run of timetable.runsDuring(during('08:00', '08:10')).slice(0, 20)) {
    expect(timetable.findRun(run.trip.feed, run.trip.id, run.serviceDate, run.startTime)?.start).toBe(run.start);
  }
  railLines(timetable);
}

test('a damaged table is read or refused, in any encoding', () => {
  const good = 'Title\nname;lat;jobs\n"Évry; ""Centre""";48,62;1.200,5\n"Two\nlines";48,7;3\n';
  const inputs = fc.oneof(damagedText(good), damagedBytes(iconv.encode(good, 'utf-16')), fc.uint8Array());
  return survives(inputs, async (bytes) => {
    const table = await openTable('table.csv', bytes, { required: [['name']] });
    await table.forEach((row) => expect([row.degrees(1), row.number(2)].map(Math.abs)).not.toContain(Infinity));
  });
});

test('a feed with a damaged table gives a sound timetable or is refused', () => {
  const inputs = fc.oneof(...Object.entries(tables).map(([name, good]) => damagedText(good).map((bytes) => ({ [name]: bytes }))));
  return survives(inputs, async (damaged) => {
    const listed = Object.entries({ ...tables, ...damaged }).map(([path, bytes]) => {
      const read = async function* () {
        yield bytes;
      };
      return [path, { path, label: path, size: bytes.length, read }] as const;
    });
    expectSound(timetableOf([await readFeed({ name: 'town', label: 'town', tables: new Map(listed), content: () => [] })]));
  });
});

test('a damaged zip gives a sound timetable or is refused', async () => {
  const plain = await zipOf(tables);
  const zips = [plain, await zipOf(tables, { forceZip64Format: true }), await zipOf({ 'inner.zip': plain }, { compress: false })];
  const path = join(scratchDir(), 'town.zip');
  await survives(fc.oneof(...zips.map(damagedBytes)), async (zip) => {
    writeFileSync(path, zip);
    expectSound(await loadTimetable([path]));
  });
});
