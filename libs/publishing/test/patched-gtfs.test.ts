import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Outage, Plan } from '#events';
import { railChanges, runsOf } from '#outages';
import { patchedGtfs, planFiles } from '#publishing';
import { loadTimetable, openFeeds, type Run, type Timetable } from '#schedule';
import { scratchDir } from '#testing/processes';
import { at, during, FEED, writeFeed } from '#testing/timetable';
import { formatLocal, HOUR, type TimeWindow } from '#time';
import { between, closed, defaults, newTrip, planOf, runRef } from './support.js';

async function feedOf(text: string, options = {}, edit = (_folder: string) => {}) {
  const folder = writeFeed(text, {}, options);
  edit(folder);
  const timetable = await loadTimetable([folder]);
  /** The patched feed, read back by the real loader. */
  const patch = async (outages: Outage[], { plan = null as Plan | null, from = at('05:00'), settings = {} } = {}) => {
    const [files] = await openFeeds([folder]);
    const zip = await patchedGtfs(files, { timetable, outages, plan }, from, { ...defaults.patchedGtfs, ...settings });
    const path = join(scratchDir(), `${FEED}.zip`);
    writeFileSync(path, zip);
    return { zip, path, patched: await loadTimetable([path]) };
  };
  return { folder, timetable, patch };
}

function describeRun(timetable: Timetable, { pattern, timing, start }: Run) {
  const time = (position: number) => formatLocal(start + timing.departures[position], timetable.timeZone, 'HH:mm');
  const isServed = (position: number) => pattern.canBoard[position] || pattern.canAlight[position];
  return pattern.stops
    .flatMap((stop, position) => (isServed(position) ? `${timetable.stops[stop].id} ${time(position)}` : []))
    .join(', ');
}
const runsIn = (timetable: Timetable, window: TimeWindow) =>
  timetable.runsDuring(window).map((run) => describeRun(timetable, run));
const runsOn = (timetable: Timetable, day: string) => runsIn(timetable, during(`2026-${day} 03:00`, `2026-${day} 23:59`));

async function tableOf(path: string, name: string) {
  const [{ tables }] = await openFeeds([path]);
  return Buffer.concat(await Readable.from(tables.get(name)!.read()).toArray()).toString();
}

describe('trains in the patched GTFS', () => {
  it('are cut for the whole closure and on no other day, with one new trip for all the days', async () => {
    const { timetable, patch } = await feedOf('rail R at 08:00 one-way on weekdays: A 0, B 4, C 8, D 12, E 16');
    const { patched } = await patch([closed(timetable, 'R:C', between('2026-09-16 00:00', '2026-11-04 00:00'))]);
    for (const day of ['09-15', '11-04']) expect(runsOn(patched, day)).toEqual(runsOn(timetable, day));
    for (const day of ['09-16', '10-26', '11-03']) expect(runsOn(patched, day)).toEqual(['A 08:00, B 08:04', 'D 08:12, E 08:16']);
    expect(runsOn(patched, '09-19')).toEqual([]);
    expect(patched.trips.map(({ headsign }) => headsign)).toEqual(['E', 'B', 'E']);
  });

  it('are taken out for a set number of days when the outage has no end', async () => {
    const { timetable, patch } = await feedOf('rail R at 08:00 one-way: A 0, B 4');
    const { patched } = await patch([closed(timetable, 'R', {})], { settings: { openEndedDays: 2 } });
    expect(['09-14', '09-15', '09-16', '09-17'].map((day) => runsOn(patched, day).length)).toEqual([1, 0, 0, 1]);
  });

  it('respect a calendar of single dates, as a spreadsheet saved it', async () => {
    const dates = 'Service ID;Date;Exception Type\ndaily;2026-9-15;1\ndaily;2026-09-17;1\n';
    const files = { 'calendar.txt': undefined, 'calendar_dates.txt': Buffer.from(`\uFEFF${dates}`, 'utf16le') };
    const { timetable, patch } = await feedOf('rail R at 08:00 one-way: A 0, B 4', { files });
    const { patched, path } = await patch([closed(timetable, 'R', between('07:00', '2026-09-17 00:00'))]);
    expect(['09-15', '09-16', '09-17'].map((day) => runsOn(patched, day).length)).toEqual([0, 0, 1]);
    expect(await tableOf(path, 'calendar_dates.txt')).toMatch(/^service_id,date,exception_type\r\ndaily,20260915,1\r\n/);
  });

  it('leave the other runs of a frequency-based trip frequency-based', async () => {
    const { timetable, patch } = await feedOf('metro M every 30 from 07:00 until 10:00 one-way by frequency: A 0, B 4');
    const { patched } = await patch([closed(timetable, 'M', between('07:50', '08:50'))]);
    expect(runsOn(patched, '09-15').map((run) => run.slice(2, 7))).toEqual(['07:00', '07:30', '09:00', '09:30']);
    expect(runsOn(patched, '09-16')).toHaveLength(6);
    expect(patched.trips.map(({ frequency }) => frequency)).toEqual(['headway', 'headway']);
  });

  it('leave the other runs of a period that a spreadsheet has saved, past midnight too', async () => {
    const { timetable, patch } = await feedOf(
      'metro M every 30 from 23:00 until 25:00 one-way by frequency: A 0, B 4',
      {},
      (folder) => {
        const file = join(folder, 'frequencies.txt');
        writeFileSync(file, readFileSync(file, 'utf8').replace('23:00:00', '11:00:00 PM').replace('25:00:00', '1:00:00 AM'));
      },
    );
    const { patched } = await patch([closed(timetable, 'M', between('23:20', '23:50'))]);
    const runs = runsIn(patched, during('22:00', '2026-09-16 02:00'));
    expect(runs.map((run) => run.slice(2, 7))).toEqual(['23:00', '00:00', '00:30']);
  });

  it('are what the outage leaves of the timetable, for any closure across midnight or a clock change', async () => {
    const { timetable, patch } = await feedOf(`
      rail R every 170 until 28:00:                    A 0, B 20, C 40, D 60, E 80
      rail R every 200 until 27:00 by exact-frequency: A 0, B 25, C 50, D 75, E 99
      rail R at 23:30 on weekends:                     B 0, C 20, D 40
    `);
    const days = during('2026-10-22 12:00', '2026-10-28 12:00');
    const closures = fc.tuple(fc.constantFrom('R', 'R:C', 'R:A..B'), fc.boolean(), fc.nat(48), fc.integer({ min: 1, max: 48 }));
    await fc.assert(
      fc.asyncProperty(closures, async ([text, passThrough, after, hours]) => {
        const start = at('2026-10-23 12:10') + after * HOUR;
        const outages = [closed(timetable, text, { start, end: start + hours * HOUR }, { passThrough })];
        const changes = railChanges(timetable, outages, days);
        const isChanged = (run) => changes.some((change) => change.run.trip === run.trip && change.run.start === run.start);
        const left = [...timetable.runsDuring(days).filter((run) => !isChanged(run)), ...changes.flatMap(runsOf)];
        const { patched } = await patch(outages, { from: days.from });
        const listed = (source: Timetable, runs: Run[]) => runs.map((run) => `${run.start} ${describeRun(source, run)}`).sort();
        expect(listed(patched, patched.runsDuring(days))).toEqual(listed(timetable, left));
      }),
      { numRuns: 20 },
    );
  });
});

describe('buses in the patched GTFS', async () => {
  const { timetable, patch, folder } = await feedOf(`
    rail R at 08:00 one-way:                           A 0, B 4
    bus  1 at 08:00 08:10 08:20 one-way on weekdays:   X 0, Y 6
    bus  1 at 08:00 08:20 one-way on weekends:         X 0, Y 6
  `);
  const outages = [closed(timetable, 'R', between('05:00', '2026-10-27 08:05'))];
  const plan = planOf({
    cancelled: [{ ...runRef(timetable, '1-0-0800'), replacedBy: 'longer' }, runRef(timetable, '1-0-0810')],
    retimed: [{ ...runRef(timetable, '1-0-0820'), delay: 180 }],
    added: [newTrip('longer', '1', 'X 08:00, Y 08:06, B 08:15', { shapeId: 'road' })],
    shapes: [{ id: 'road', polyline: '_p~iF~ps|U_ulLnnqC', streets: [] }],
  });
  const planned = ['X 08:00, Y 08:06, B 08:15', 'X 08:23, Y 08:29'];
  const busesOn = (source: Timetable, day: string) => runsOn(source, day).filter((run) => run.startsWith('X'));

  it('follow the plan on its day and on like days, also after the clocks change', async () => {
    const { patched } = await patch(outages, { plan });
    for (const day of ['09-15', '09-16', '09-21', '10-26']) expect(busesOn(patched, day)).toEqual(planned);
    expect(patched.findShape(FEED, 'road')).toHaveLength(2);
  });

  it('keep their timetable on a day with other trips, and on one that is closed for other hours', async () => {
    const { patched } = await patch(outages, { plan });
    for (const day of ['09-14', '09-19', '10-27', '10-28']) expect(busesOn(patched, day)).toEqual(busesOn(timetable, day));
  });

  it('are not repeated where the settings say so', async () => {
    const { patched } = await patch(outages, { plan, settings: { repeatOnLikeDays: false } });
    expect([busesOn(patched, '09-15'), busesOn(patched, '09-16')]).toEqual([planned, busesOn(timetable, '09-16')]);
  });

  it('come with the files of a plan for a long closure, and for a short one only when asked', async () => {
    const request = { timetable, plan, window: plan.window, settings: defaults, gtfs: [folder] };
    const hasZip = async (more: object) => (await planFiles({ ...request, outages, ...more })).files.has('town.patched-gtfs.zip');
    const short = { outages: [closed(timetable, 'R', between('08:00', '12:00'))] };
    expect([await hasZip({}), await hasZip(short), await hasZip({ ...short, patchGtfs: true })]).toEqual([true, false, true]);
  });
});

it('keeps the tables and columns that Stopgap does not read, and gives the same bytes each time', async () => {
  const trips = 'route_id,service_id,trip_id,block_id,wheelchair_accessible\nR,daily,R-0-0800,b1,1\n';
  const notes = 'note_id,text\r\n1,"Mind the gap, ""please"""\r\n';
  const { timetable, patch, folder } = await feedOf('rail R at 08:00 one-way: A 0, B 4, C 8', {
    files: { 'trips.txt': trips, 'notes.txt': notes },
  });
  const outages = [closed(timetable, 'R:C', between('07:00', '09:00'))];
  const { zip, path } = await patch(outages);
  expect(await tableOf(path, 'notes.txt')).toBe(notes);
  expect(await tableOf(path, 'stops.txt')).toBe(readFileSync(join(folder, 'stops.txt'), 'utf8'));
  expect((await tableOf(path, 'trips.txt')).split('\r\n').slice(1, 3)).toEqual([
    expect.stringMatching(/^R,daily-stopgap-\w+,R-0-0800,b1,1,/),
    expect.stringMatching(/^R,stopgap-\w+,stopgap-\w+,,1,B,/),
  ]);
  expect((await patch(outages)).zip).toEqual(zip);
});
