import fc from 'fast-check';
import { expect, test } from 'vitest';
import { endOf, feedsOutOfDate, requireCalendar, type Timetable } from '#schedule';
import { at, DATE, during, FEED, near, network, stopOf, ZONE } from '#testing/timetable';
import { addDays, formatLocal, HOUR, MINUTE, type TimeWindow } from '#time';

const runsIn = (timetable: Timetable, window: TimeWindow) =>
  timetable.runsDuring(window).map((run) => `${run.trip.id} of ${run.serviceDate} at ${formatLocal(run.start, ZONE, 'HH:mm')}`);

test('a run is in a window from its departure to its arrival, and runs come in order of start', async () => {
  const town = await network('rail R every 10 one-way: A 0, B 10');
  expect(town.runsDuring(during('08:00', '08:20')).map((run) => run.trip.id)).toEqual(['R-0-0750', 'R-0-0800', 'R-0-0810']);
  expect(town.runsDuring(during('08:00', '08:00'))).toEqual([]);
});

test('trips with equal calls and times share their pattern and timing', async () => {
  const town = await network('rail R every 10: A 0, B 4-5 no-pickup, C 9 \n bus 1: X 0, Y 5');
  const [first, second] = ['R-0-0800', 'R-0-0810'].map((id) => town.findTrip(FEED, id)!);
  expect(first.pattern).toBe(second.pattern);
  expect(first.timing).toBe(second.timing);
  expect(first.timing).toEqual({ arrivals: [0, 240, 540], departures: [0, 300, 540] });
  expect(first.pattern).toEqual({ route: 0, stops: [0, 1, 2], canBoard: [true, false, true], canAlight: [true, true, true] });
  expect(town.patternsOf(0)).toHaveLength(2);
  expect(town.patternsOf(0)[0]).toBe(first.pattern);
  expect(town.trips).toContain(first);
});

test('a trip past 24:00 belongs to the day before, even two days on', async () => {
  const town = await network('rail R at 25:30 49:30 one-way: A 0, B 10');
  expect(runsIn(town, during('01:00', '02:00'))).toEqual(['R-0-4930 of 20260913 at 01:30', 'R-0-2530 of 20260914 at 01:30']);
});

test('when the clocks change, times count from noon less twelve hours', async () => {
  const town = await network('rail R at 00:30 08:00 one-way: A 0, B 10');
  expect(runsIn(town, during('2026-03-28 22:00', '2026-03-29 09:00'))).toEqual([
    'R-0-0030 of 20260329 at 23:30',
    'R-0-0800 of 20260329 at 08:00',
  ]);
  expect(runsIn(town, during('2026-10-25 00:00', '2026-10-25 09:00'))).toEqual([
    'R-0-0030 of 20261025 at 01:30',
    'R-0-0800 of 20261025 at 08:00',
  ]);
});

test('exceptions add dates to a calendar and take dates from it', async () => {
  const files = {
    'calendar_dates.txt': 'service_id,date,exception_type\nweekdays,2026-09-15,2\nweekdays,20260919,1\nweekdays,20260914,2',
  };
  const town = await network('rail R at 08:00 one-way on weekdays: A 0, B 10', {}, { files, dates: ['20260912', '20260920'] });
  const dates = town.runsDuring({ from: -Infinity, until: Infinity }).map((run) => run.serviceDate);
  expect(dates).toEqual(['20260916', '20260917', '20260918', '20260919']);
  expect(town.feeds[0]).toMatchObject({ firstDate: '20260916', lastDate: '20260919' });
  expect(town.findRun(FEED, 'R-0-0800', DATE)).toBeUndefined();
});

test('a frequency-based trip runs at each headway before its end time, and is found by its start time', async () => {
  const town = await network(
    'metro M every 20 from 08:00 until 09:00 by frequency: A 0, B 5 \n bus 1 by exact-frequency: X 0, Y 5',
  );
  expect(town.findTrip(FEED, 'M-0')).toMatchObject({ frequency: 'headway', startTimes: [28_800, 30_000, 31_200] });
  expect(town.findTrip(FEED, '1-0')?.frequency).toBe('exact');
  expect(town.findRun(FEED, 'M-0', DATE, 8 * HOUR + 20 * MINUTE)?.start).toBe(at('08:20'));
  expect(town.findRun(FEED, 'M-0', DATE, 9 * HOUR)).toBeUndefined();
  expect(town.findRun(FEED, 'M-0', DATE)).toBeUndefined();
  expect(town.findRun(FEED, 'M-0', 'today', 8 * HOUR)).toBeUndefined();
});

test('blank times are shared out by distance', async () => {
  const town = await network('bus 1 at 08:00: X 0, Y ?, Z 12', { Y: near('X', 999), Z: near('Y', 2999) });
  expect(town.trips[0].timing.arrivals).toEqual([0, 180, 720]);
});

test('platforms know their station', async () => {
  const town = await network('rail R: A 0, B 4', {}, { parentStations: true });
  expect(stopOf(town, 'B-1')).toMatchObject({ boardable: true, station: stopOf(town, 'B').index });
  expect(stopOf(town, 'B')).toMatchObject({ boardable: false, station: stopOf(town, 'B').index });
});

test('route types, basic and extended, tell rail from bus', async () => {
  const types = {
    rail: [0, 1, 2, 5, 7, 12, 109, 401, 900, 1400],
    bus: [3, 11, 200, 700, 715, 800],
    other: [4, 6, 1000, 1300, 1501],
  };
  const town = await network(
    Object.values(types)
      .flat()
      .map((type) => `${type} T${type} at 08:00: A 0, B 4`)
      .join('\n'),
  );
  for (const [mode, expected] of Object.entries(types)) {
    expect(town.routes.filter((route) => route.mode === mode).map((route) => route.type)).toEqual(expected);
  }
});

test('two feeds may use the same ids', async () => {
  const town = await network('rail 1 feed trains: A 0, B 4 \n bus 1 feed buses: A 0, C 9');
  expect(town.findRoute('buses', '1')).toMatchObject({ index: 1, mode: 'bus' });
  expect(town.findTrip('buses', '1-0-0800')?.pattern).toMatchObject({ route: 1, stops: [2, 3] });
  expect(town.findStop('trains', 'C')).toBeUndefined();
  expect(town.runsDuring(during('08:00', '08:01'), new Set([1])).map((run) => run.trip.feed)).toEqual(['buses', 'buses']);
});

test.each(['Pacific/Kiritimati', 'Pacific/Pago_Pago', ZONE])(
  'in %s, runsDuring finds just what a scan of every day finds',
  async (zone) => {
    const town = await network(
      'rail R every 170 from 00:00 until 30:00 on weekdays: A 0, B 200 \n bus 1 every 95 by frequency: X 0, Y 5',
      {},
      { zone },
    );
    const dates = Array.from({ length: 12 }, (_, i) => addDays('20261020', i));
    const all = dates.flatMap((date) =>
      town.trips.flatMap((trip) => trip.startTimes.flatMap((time) => town.findRun(FEED, trip.id, date, time) ?? [])),
    );
    const names = (runs: typeof all) => runs.map((run) => `${run.start} ${run.trip.id}`).sort();
    fc.assert(
      fc.property(fc.nat(5 * 24 * 60), fc.integer({ min: 1, max: 2000 }), (minute, length) => {
        const from = at('2026-10-23 00:00', zone) + minute * MINUTE;
        const until = from + length * MINUTE;
        expect(names(town.runsDuring({ from, until }))).toEqual(
          names(all.filter((run) => run.start < until && endOf(run) >= from)),
        );
      }),
    );
  },
);

test('a date outside the calendar is refused with the dates that it covers', async () => {
  const town = await network('rail R until 26:00: A 0, B 4', {}, { dates: ['20260901', '20260914'] });
  expect(() => requireCalendar(town, during('08:00', '09:00'))).toThrow(
    `2026-09-15 is outside the timetable's calendar: "town" covers 2026-09-01 to 2026-09-14.`,
  );
  expect(() => requireCalendar(town, during('2026-08-31 08:00', '2026-09-01 00:00'))).toThrow('2026-08-31 is outside');
  expect(feedsOutOfDate(town, during('01:00', '09:00'))).toEqual([]);
});
