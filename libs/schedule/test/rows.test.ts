import { expect, test } from 'vitest';
import { describeRows } from '#files';
import { openFeeds, readFeed, timetableOf } from '#schedule';
import { FEED, writeFeed, type FeedOptions } from '#testing/timetable';

const TRIP = 'R-0-0800';
const STOPS = 'stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station\n';
const FREQUENCIES = 'trip_id,start_time,end_time,headway_secs\n';

/** A feed of one trip that calls at A, B and C, with some of its tables replaced. */
async function load(files: FeedOptions['files']) {
  const [feed] = await openFeeds([writeFeed('rail R at 08:00 one-way: A 0, B 4, C 8', {}, { files })]);
  const data = await readFeed(feed);
  const timetable = timetableOf([data]);
  const { skipped, repaired } = data.report;
  return { timetable, trip: timetable.trips[0], skipped: skipped.map(describeRows), repaired: repaired.map(describeRows) };
}

const stopTimes = (...rows: string[]) => ({
  'stop_times.txt': `trip_id,stop_id,stop_sequence,arrival_time,departure_time\n${rows.map((row) => `${TRIP},${row}`).join('\n')}`,
});

test('a clean feed has nothing to report', async () => {
  expect(await load({})).toMatchObject({ skipped: [], repaired: [] });
});

test('stop times may come in any order, with one time for both, and as a spreadsheet writes them', async () => {
  const { trip, skipped } = await load(stopTimes('C,30,1:08:00 PM,', 'A,5.0,,13:00', 'B,10,13:04:00,13:04:30'));
  expect(trip).toMatchObject({ sequences: [5, 10, 30], startTimes: [46_800], timing: { departures: [0, 270, 480] } });
  expect(skipped).toEqual([]);
});

test('each bad stop time is skipped under its reason, file and line, and the trip keeps the rest', async () => {
  const rows = ['A,1,08:00:00,', 'Q,2,08:01:00,', 'B,x,08:02:00,', 'B,3,08:61:00,', 'C,4,08:08:00,', 'B,4,08:09:00,'];
  const { trip, skipped } = await load(stopTimes(...rows));
  expect(trip.pattern.stops).toEqual([0, 2]);
  expect(skipped).toEqual([
    'town/stop_times.txt: 1 row, stop_id is unknown (line 3 "Q")',
    'town/stop_times.txt: 1 row, stop_sequence is not a whole number (line 4 "x")',
    'town/stop_times.txt: 1 row, a time is not written as HH:MM:SS (line 5 "08:61:00")',
    'town/stop_times.txt: 1 row, repeats a stop_sequence of its trip (line 7 "4")',
  ]);
});

test('times that wrap at midnight are read as past 24:00', async () => {
  const { trip, repaired } = await load(stopTimes('A,1,23:55:00,', 'B,2,23:59:00,00:01:00', 'C,3,00:05:00,'));
  expect(trip.timing).toEqual({ arrivals: [0, 240, 600], departures: [0, 360, 600] });
  expect(repaired).toEqual([expect.stringContaining('2 rows, a time wraps at midnight')]);
});

test.each([
  ['23:00:00', '01:00:00', [23, 24]],
  ['25:00:00', '03:00:00', [25, 26]],
  ['05:00:00', '01:00:00', Array.from({ length: 20 }, (_, hour) => 5 + hour)],
])('a period of frequencies from %s to %s ends on the next day', async (from, until, hours) => {
  const { trip, repaired } = await load({ 'frequencies.txt': `${FREQUENCIES}${TRIP},${from},${until},3600` });
  expect(trip.startTimes.map((time) => time / 3600)).toEqual(hours);
  expect(repaired).toEqual([
    expect.stringContaining(`end_time wraps at midnight, and was read as past 24:00 (line 2 "${until}")`),
  ]);
});

test('a period of frequencies that is empty or goes back by day is skipped', async () => {
  const { skipped } = await load({
    'frequencies.txt': `${FREQUENCIES}${TRIP},09:00:00,08:00:00,600\n${TRIP},01:00:00,01:00:00,600`,
  });
  expect(skipped).toEqual([expect.stringContaining('2 rows, end_time is not after start_time')]);
});

test('a time that goes back is held, so that no hop takes less than no time', async () => {
  const { trip, repaired } = await load(stopTimes('A,1,08:00:00,', 'B,2,07:58:00,', 'C,3,08:08:00,'));
  expect(trip.timing.arrivals).toEqual([0, 0, 480]);
  expect(repaired).toEqual([expect.stringContaining('a time goes back')]);
});

test('a feed with no usable trip is refused with the rows that tell why', async () => {
  await expect(load(stopTimes('A,1,08:00:00,', 'B,2,,'))).rejects.toThrow(
    /has no usable trip[^]*no time at its first or last call \(line 2/,
  );
});

test('a trip with no calendar is kept and never runs, and one with no route is skipped', async () => {
  const { timetable, skipped, repaired } = await load({
    'trips.txt': `route_id,service_id,trip_id\nR,daily,${TRIP}\nR,ghost,T2\nQ,daily,T3`,
    'stop_times.txt': `${stopTimes('A,1,08:00:00,', 'B,2,08:04:00,')['stop_times.txt']}\nT2,A,1,09:00:00,\nT2,B,2,09:04:00,`,
  });
  expect(timetable.findTrip(FEED, 'T2')?.serviceId).toBe('ghost');
  expect(timetable.findRun(FEED, 'T2', '20260915')).toBeUndefined();
  expect([...skipped, ...repaired]).toEqual([
    expect.stringContaining('route_id is unknown (line 4 "Q")'),
    expect.stringContaining('never runs'),
  ]);
});

test('a date that could be read two ways is not guessed', async () => {
  const files = {
    'calendar.txt': undefined,
    'calendar_dates.txt': 'service_id,date,exception_type\ndaily,01/02/2026,1\ndaily,20260230,1',
  };
  await expect(load(files)).rejects.toThrow('calendar_dates.txt, line 2: "01/02/2026" is not a date as GTFS has it.');
});

test('a date that a data frame wrote as a number is read, unless digits may be lost', async () => {
  const rows = ['20260915.0', '2.0260916E+07', '2.026093E+07'].map((date) => `daily,${date},1`).join('\n');
  const { timetable, skipped } = await load({
    'calendar.txt': undefined,
    'calendar_dates.txt': `service_id,date,exception_type\n${rows}`,
  });
  expect(timetable.feeds[0]).toMatchObject({ firstDate: '20260915', lastDate: '20260916' });
  expect(skipped).toEqual([expect.stringContaining('line 4 "2.026093E+07"')]);
});

test('a whole number with a thousands mark is read where it can mean one thing alone', async () => {
  const { trip, skipped } = await load(stopTimes('A,1E+00,08:00:00,', 'B,1.000,08:04:00,', 'C,"1,200",08:08:00,'));
  expect(trip.sequences).toEqual([1, 1200]);
  expect(skipped).toEqual([expect.stringContaining('not a whole number (line 3 "1.000")')]);
});

test('stops with no position take that of their station or are skipped, and entrances are left out', async () => {
  const rows = 'A,A,,,0,S\nS,S,47,2,1,\nB,B,47.1,2,0,T\nT,T,,,1,\nC,C,0,0,0,\nE,Exit,47,2,2,S';
  const { timetable, skipped } = await load({ 'stops.txt': STOPS + rows });
  expect(timetable.stops.map(({ id, lat, station }) => `${id} ${lat} in ${station}`)).toEqual([
    'A 47 in 1',
    'S 47 in 1',
    'B 47.1 in 3',
    'T 47.1 in 3',
  ]);
  expect(skipped[0]).toBe('town/stops.txt: 1 row, no usable position (line 6 "C")');
});

test('one stop with its coordinates swapped is put right, and reported', async () => {
  const { timetable, repaired } = await load({ 'stops.txt': `${STOPS}A,A,47,2\nB,B,2.01,47\nC,C,47,2.02` });
  expect(timetable.findStop(FEED, 'B')).toMatchObject({ lat: 47, lon: 2.01 });
  expect(repaired).toEqual([expect.stringContaining('swapped, and were put right (line 3 "B")')]);
});

test('stops that are each other’s parent have none', async () => {
  const { timetable } = await load({ 'stops.txt': `${STOPS}A,A,47,2,0,B\nB,B,47,2.01,0,A\nC,C,47,2.02,0,A` });
  expect(timetable.stops.map((stop) => stop.station)).toEqual([0, 1, 2]);
});

test('of two rows with one id the later holds', async () => {
  const { timetable, repaired } = await load({
    'routes.txt': 'route_id,route_type,route_long_name,route_color\nR,3,Old,\nR,2,New,#00AAff',
  });
  expect(timetable.routes).toMatchObject([{ name: 'New', mode: 'rail', colour: '00AAff', agencyId: 'transit' }]);
  expect(repaired).toEqual([expect.stringContaining('replaces an earlier row with its route_id (line 3 "R")')]);
});

test('a shape comes back in the order of its sequence', async () => {
  const { timetable } = await load({
    'shapes.txt': 'shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\nS,47.1234567,-2,9\nS,47,2,1',
  });
  expect(timetable.findShape(FEED, 'S')).toEqual([
    { lat: 47, lon: 2 },
    { lat: 47.1234567, lon: -2 },
  ]);
});

test('a shapes.txt with other columns costs the shapes alone', async () => {
  const { timetable } = await load({ 'shapes.txt': 'shape_id,wkt\nS,LINESTRING' });
  expect(timetable.trips).toHaveLength(1);
  expect(timetable.findShape(FEED, 'S')).toBeUndefined();
});

const manyRuns = `trip_id,start_time,end_time,headway_secs\n${`${TRIP},00:00:00,700:00:00,1\n`.repeat(3)}`;

test.each<[string, FeedOptions['files'], RegExp]>([
  ['projected coordinates', { 'stops.txt': `${STOPS}A,A,6862000,652000\nB,B,6862500,652100` }, /line 2: .* seem to be projected/],
  ['swapped coordinates', { 'stops.txt': `${STOPS}A,A,139.7,35.6\nB,B,139.8,35.6` }, /line 2: .* seem to be swapped/],
  [
    'an unknown time zone',
    { 'agency.txt': 'agency_name,agency_timezone\nX,Paris time' },
    /line 2: "Paris time" is not a time zone/,
  ],
  ['a missing table', { 'stop_times.txt': undefined }, /town has no stop_times.txt/],
  ['an empty table', { 'routes.txt': '' }, /town has an empty routes.txt/],
  ['a missing column', { 'trips.txt': 'trip_id,route_id\nT,R' }, /trips.txt has no column "service_id"/],
  ['no calendar', { 'calendar.txt': undefined }, /neither calendar.txt nor calendar_dates.txt/],
  ['frequencies past the limit', { 'frequencies.txt': manyRuns }, /more than the limit of 5,000,000 runs/],
])('a feed with %s is refused with the cause', (_, files, message) => expect(load(files)).rejects.toThrow(message));

test.each([
  ['16:00:00,', '00:00:00,00:00:00', '16:08:00,', [0, 240, 480]],
  ['07:00:00,', '00:00:00,00:00:00', '07:08:00,', [0, 240, 480]],
  ['23:30:00,', '0:00,', '24:10:00,', [0, 1200, 2400]],
  ['16:00:00,00:00:00', '00:00:00,16:05:00', '16:08:00,00:00:00', [0, 300, 480]],
  ['16:00:00,', '16:04:00,', '00:00:00,', [0, 240, 240]],
])('00:00:00 is read as blank among %s %s %s', async (a, b, c, departures) => {
  const { trip, repaired } = await load(stopTimes(`A,1,${a}`, `B,2,${b}`, `C,3,${c}`));
  expect(trip.timing.departures).toEqual(departures);
  expect(repaired).toEqual([expect.stringContaining('00:00:00 does not fit the times around it')]);
});

test.each([
  ['23:57:00', '00:00:00', '00:05:00', [0, 180, 480]],
  ['23:52:00', '23:56:00', '00:00:00', [0, 240, 480]],
  ['00:00:00', '00:00:00', '00:08:00', [0, 0, 480]],
])('00:00:00 is midnight among %s %s %s', async (a, b, c, departures) => {
  expect((await load(stopTimes(`A,1,${a},`, `B,2,${b},`, `C,3,${c},`))).trip.timing.departures).toEqual(departures);
});

test('a call on demand is skipped under that reason, beside trips with times', async () => {
  const rows = ['A,1,08:00:00,', 'B,2,,08:00:00', ',3,,08:00:00', 'C,4,08:08:00,'].map((row) => `${TRIP},${row}`);
  const header = 'trip_id,stop_id,stop_sequence,departure_time,start_pickup_drop_off_window';
  const { trip, skipped } = await load({ 'stop_times.txt': [header, ...rows].join('\n') });
  expect([trip.sequences, skipped]).toEqual([[1, 4], [expect.stringContaining('2 rows, the call is on demand')]]);
});
