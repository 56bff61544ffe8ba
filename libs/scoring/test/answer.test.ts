import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import bindings from 'gtfs-realtime-bindings';
import { describe, expect, it } from 'vitest';
import { outageFromClosure, parseClosure } from '#outages';
import { readAnswer } from '#scoring';
import { scratchDir } from '#testing/processes';
import { at, DATE, during, near, network, writeFeed, ZONE } from '#testing/timetable';
import { formatLocal } from '#time';

const timetable = await network(
  `rail R one-way at 08:00: A 0, B 4, C 8, D 12
   bus 1 one-way at 08:00 08:30: X 0, Y 6, Z 11`,
  { Z: near('B', 900) },
  { names: { C: 'Central' } },
);
const window = during('07:50', '08:30');
const outages = [outageFromClosure(timetable, parseClosure(timetable, 'R:C..D'), { start: window.from, end: window.until })];
const fiveMinutesAHop = (stops) => ({
  arrivals: stops.map((_, call) => call * 300),
  departures: stops.map((_, call) => call * 300),
});
const context = {
  timetable,
  outages,
  window,
  firstDeparture: at('08:00'),
  busRoute: timetable.findRoute('town', '1'),
  times: { timing: fiveMinutesAHop, recovery: () => 300 },
};
const UNCHANGED = ['1: X 08:00, Y 08:06, Z 08:11', '1: X 08:30, Y 08:36, Z 08:41', 'R: A 08:00, B 08:04'];

function fileOf(content, name = 'plan.csv') {
  const path = join(scratchDir(), name);
  writeFileSync(path, content);
  return path;
}

async function read(files) {
  const { runs, ...rest } = await readAnswer(files, context);
  const lines = runs.map(({ pattern, timing, start }) => {
    const calls = pattern.stops.map(
      (stop, call) => `${timetable.stops[stop].id} ${formatLocal(start + timing.arrivals[call], ZONE, 'HH:mm')}`,
    );
    return `${timetable.routes[pattern.route].id}: ${calls.filter((_, call) => pattern.canBoard[call] || pattern.canAlight[call]).join(', ')}`;
  });
  return {
    ...rest,
    added: lines.filter((line) => !UNCHANGED.includes(line)),
    gone: UNCHANGED.filter((line) => !lines.includes(line)),
  };
}

describe('a table of routes', () => {
  const routes = (text) => read({ routes: [fileOf(text)] });
  const EVERY_15 = [
    '1: B 08:00, C 08:05, D 08:10',
    '1: D 08:00, C 08:05, B 08:10',
    '1: B 08:15, C 08:20, D 08:25',
    '1: D 08:15, C 08:20, B 08:25',
  ];

  it.each([
    ['a headway', 'route,stops,headway_minutes\nS,B > central > D,15'],
    ['a number of buses', 'Stops;Buses\r\nB>C>D;2\r\n'],
    ['too few buses for its headway', 'stops,headway,buses\nB>C>D,5,2'],
    ['a row for each stop', 'route,stop,headway\nS,B,15\nS,C,\n,D,'],
  ])('with %s runs both ways until the outage ends', async (_, text) => {
    expect(await routes(text)).toEqual({ added: EVERY_15, gone: [], buses: 2, warnings: [] });
  });

  it('with one bus waits for it to come back, and keeps a running time that is given', async () => {
    expect((await routes('stops,buses,running_minutes\nB>D,1,12')).added).toEqual(['1: B 08:00, D 08:12', '1: D 08:17, B 08:29']);
  });

  it.each([
    ['stops,buses\nB>Q,2', 'plan.csv, line 2: no stop has the id or name "Q"'],
    ['stops,buses\nB>C,2\nB>D,1.5', 'line 3: buses is "1.5", and must be a whole number from 1 to 1000'],
    ['stops,buses\nB,2', 'line 2: a route needs two stops or more'],
    ['stops,buses\nB>C,', 'line 2: a route needs headway_minutes or buses'],
    ['stops,buses\nB,C,2', 'more cells than the header has (line 2'],
    ['stops\nB>C', 'has no column "headway_minutes"'],
  ])('%j is refused with the place and the cause', async (text, message) => {
    await expect(routes(text)).rejects.toThrow(message);
  });
});

describe('another GTFS feed', () => {
  const [b, d] = ['B', 'D'].map((id) => timetable.findStop('town', id));
  const places = { P: { lat: b.lat, lon: b.lon + 0.001 }, Far: { lat: 47.5, lon: 2 }, Q: { lat: d.lat, lon: d.lon } };

  it('adds its trips of the outage at the nearest stops, and names those with none near', async () => {
    const { added, warnings } = await read({
      routes: [writeFeed('bus S one-way at 07:00 08:10 09:00: P 0, Far 4, Q 9', places)],
    });
    expect(added).toEqual(['1: B 08:10, D 08:19']);
    expect(warnings).toEqual([expect.stringMatching(/over 300 m from every stop of the timetable: Far\.$/)]);
  });

  it('is refused if nothing of it runs then', async () => {
    await expect(read({ routes: [writeFeed('bus S at 12:00: P 0, Q 9', places)] })).rejects.toThrow('starts during the outage');
  });
});

describe('trip updates', () => {
  const { FeedMessage } = bindings.transit_realtime;
  const updates = (...tripUpdates) => {
    const entity = tripUpdates.map((tripUpdate, index) => ({ id: `e${index}`, tripUpdate }));
    const bytes = FeedMessage.encode(FeedMessage.fromObject({ header: { gtfsRealtimeVersion: '2.0' }, entity })).finish();
    return read({ tripUpdates: [fileOf(bytes, 'updates.pb')] });
  };
  const trip = (tripId, scheduleRelationship, routeId?) => ({ tripId, startDate: DATE, scheduleRelationship, routeId });
  const calling = (...calls) => calls.map(([stopId, time]) => ({ stopId, arrival: { time: at(time) } }));

  it('cancel, delay and skip the stops of scheduled trips', async () => {
    const stopTimeUpdate = [
      { stopId: 'X', departure: { delay: 120 } },
      { stopId: 'Y', scheduleRelationship: 'SKIPPED' },
    ];
    const { added, gone } = await updates(
      { trip: trip('1-0-0800', 'CANCELED') },
      { trip: trip('1-0-0830', 'SCHEDULED'), stopTimeUpdate },
    );
    expect({ added, gone }).toEqual({ added: ['1: X 08:32, Z 08:43'], gone: UNCHANGED.slice(0, 2) });
  });

  it('add, replace and copy trips', async () => {
    const { added, gone } = await updates(
      { trip: trip('new', 'NEW', 'unheard-of'), stopTimeUpdate: calling(['B', '08:10'], ['D', '08:20']) },
      { trip: trip('1-0-0800', 'REPLACEMENT'), stopTimeUpdate: calling(['X', '08:00'], ['C', '08:15']) },
      { trip: trip('1-0-0830', 'DUPLICATED'), tripProperties: { tripId: 'copy', startDate: DATE, startTime: '08:20:00' } },
    );
    expect(added).toEqual(['1: B 08:10, D 08:20', '1: X 08:00, C 08:15', '1: X 08:20, Y 08:26, Z 08:31']);
    expect(gone).toEqual([UNCHANGED[0]]);
  });

  it('leave the trains of the closed line to the closure, but not the buses that bear its id', async () => {
    const { added, gone } = await updates(
      { trip: trip('R-0-0800', 'CANCELED') },
      { trip: trip('train', 'NEW', 'R'), stopTimeUpdate: calling(['A', '08:00'], ['B', '08:04']) },
      { trip: trip('bus', 'ADDED', 'R'), stopTimeUpdate: calling(['B', '08:06'], ['C', '08:16']) },
    );
    expect({ added, gone }).toEqual({ added: ['1: B 08:06, C 08:16'], gone: [] });
  });

  it('that name nothing known are counted, and refused if they are all that there is', async () => {
    const stranger = { trip: trip('elsewhere', 'CANCELED') };
    expect((await updates(stranger, { trip: trip('1-0-0800', 'CANCELED') })).warnings).toEqual([
      expect.stringMatching(/^1 of the 2 updates .* "e0"/),
    ]);
    await expect(updates(stranger)).rejects.toThrow('Is it for another feed or day?');
    await expect(read({ tripUpdates: [fileOf('{"header":{}}')] })).rejects.toThrow('Give the trip updates as a .pb file.');
  });
});
