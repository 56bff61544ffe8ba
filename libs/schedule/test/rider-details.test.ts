import { expect, test } from 'vitest';
import { network, stopOf } from '#testing/timetable';

const LINE = 'rail R at 08:00 one-way: A 0, B 4, C 8';

test('a trip keeps what its riders rely on, and trips that differ in that alone share a pattern', async () => {
  const files = {
    'trips.txt': `route_id,service_id,trip_id,trip_short_name,wheelchair_accessible,bikes_allowed,cars_allowed
      R,daily,plain,,,0,yes
      R,daily,full,IC 12,1,2,1`,
    'stop_times.txt': `trip_id,stop_id,stop_sequence,departure_time,pickup_type,drop_off_type,stop_headsign
      plain,A,1,08:00:00,,1,
      full,A,1,09:00:00,2,1,C via B
      full,B,2,09:04:00,0,3,
      plain,B,2,08:04:00,,,`,
  };
  const [plain, full] = (await network(LINE, {}, { files })).trips;
  expect(full).toMatchObject({ shortName: 'IC 12', wheelchairAccessible: true, bikesAllowed: false, carsAllowed: true });
  expect(full.callDetails).toEqual([
    { pickupType: 2, dropOffType: 1, headsign: 'C via B' },
    { pickupType: 0, dropOffType: 3 },
  ]);
  expect([plain.shortName, plain.wheelchairAccessible, plain.bikesAllowed, plain.carsAllowed]).toEqual(Array(4).fill(undefined));
  expect(plain.callDetails).toEqual([
    { pickupType: 0, dropOffType: 1 },
    { pickupType: 0, dropOffType: 0 },
  ]);
  expect(full.pattern).toBe(plain.pattern);
});

test("a platform keeps its code, and takes its station's wheelchair_boarding where it gives none", async () => {
  const stops = `stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,wheelchair_boarding,platform_code
    S,S,48.1,2.1,1,,1,
    A,A,48.1,2.1,0,S,0,2b
    B,B,48.1,2.1,0,S,2,
    C,C,48.2,2.1,0,,,`;
  const timetable = await network(LINE, {}, { files: { 'stops.txt': stops } });
  const read = ['A', 'B', 'C'].map((id) => stopOf(timetable, id)).map((stop) => [stop.wheelchairBoarding, stop.platformCode]);
  expect(read).toEqual([
    [true, '2b'],
    [false, undefined],
    [undefined, undefined],
  ]);
});

test("a route has its agency's name", async () => {
  const files = {
    'agency.txt': 'agency_id,agency_name,agency_timezone\nm,Metro,Europe/Paris\nc,Coaches,Europe/Paris',
    'routes.txt': 'route_id,agency_id,route_type\nR,,1\n1,c,3\n2,x,3',
  };
  const { routes } = await network(LINE, {}, { files });
  expect(routes.map((route) => route.agencyName)).toEqual(['Metro', 'Coaches', undefined]);
});
