import { expect, onTestFinished, test, vi } from 'vitest';
import { checkPlan } from '#checker';
import { RunningTimes } from '#running-times';
import { planningSchema } from '#settings';
import { at, DATE, during, FEED, near, stopOf } from '#testing/timetable';
import { townNetwork } from '#testing/timetable-network';

/** Bus 7 is at Z from 08:15 until 09:35, but for its round trip of 08:35. B is 5 minutes from Z, and C is 9 from B. */
const OWN = ['1-0-0800', '1.2-0-0835', '1-0-0900', '1.2-0-0935'];
const town = await townNetwork(
  `bus 1 one-way at 08:00 09:00: X 0, Z 15
   bus 1 one-way at 08:35 09:35: Z 0, X 15
   bus 2 agency other at 06:00: P 0, Q 5
   rail R every 30: B 0, C 5`,
  { Z: near('X', 4500), B: near('Z', 1250), C: near('B', 2500), P: near('X', 3000, 'north') },
  { blocks: { 7: OWN.join(' ') } },
);
const { timetable } = town;
const runOf = (id) => timetable.findRun(FEED, id, DATE);
const refOf = (id) => ({
  feed: FEED,
  routeId: '1',
  tripId: id,
  serviceDate: DATE,
  startTime: runOf(id).startTime,
  start: runOf(id).start,
});
const tripOf = (text, routeId = '1') => {
  const calls = text.split(', ').map((call) => ({ stopId: call[0], arrival: at(call.slice(2)), departure: at(call.slice(2)) }));
  return { id: text, feed: FEED, routeId, calls };
};
const blockOf = (id, added, own = id.startsWith('spare') ? [] : OWN) => ({
  id,
  operator: `${FEED}:transit`,
  duties: added.map(({ id: tripId, calls }) => ({ kind: 'new', tripId, start: calls[0].departure, deadhead: 0 })),
  usual: { feed: FEED, serviceDate: DATE, trips: own.map((tripId) => ({ tripId, startTime: runOf(tripId).startTime })) },
});
const ROUND_TRIP = ['B 08:25, C 08:35', 'C 08:40, B 08:50'].map((text) => tripOf(text));

function check({ added = ROUND_TRIP, missed = OWN.slice(1, 3), blocks = [blockOf('7', added)], limits = {}, ...results } = {}) {
  const settings = planningSchema.parse({ bus: { speedKmh: 21.6 }, limits });
  return checkPlan({
    times: new RunningTimes(town, settings.bus),
    limits: settings.limits,
    buses: { added, cancelled: missed.map(refOf), retimed: [], blocks },
    from: at('07:05'),
    spans: [during('07:05', '12:00')],
    closedStations: [{ ...stopOf(timetable, 'C'), stops: [] }],
    ...{ worstTileChange: 0, ridersAffected: 1000, leftBehind: 0, leftBehindPerHour: 0, ...results },
  }).map(({ limit, message }) => `${limit}: ${message}`);
}

test('sound orders pass', () => {
  expect(check()).toEqual([]);
});

test('a deadhead of over an hour and a half is timed from when the bus is free, though the roads slow down later', () => {
  const deadhead = vi.spyOn(RunningTimes.prototype, 'deadhead');
  onTestFinished(() => deadhead.mockRestore());
  const faultsWith = (minutes) => {
    deadhead.mockImplementation((_from, _to, time) => 60 * (time < at('08:20') ? minutes : 120));
    return check({ added: [tripOf('C 09:55, B 10:05')], missed: OWN.slice(1) }).filter((fault) => /cannot reach/.test(fault));
  };
  expect([faultsWith(100).length, faultsWith(101).length]).toEqual([0, 1]);
});

const later = (text) => ({ added: [...ROUND_TRIP, tripOf(text)] });
const asSpare = { missed: [], blocks: [blockOf('spare-1', ROUND_TRIP)] };
test.each([
  ['a deadhead with too little time', { added: [tripOf('C 08:20, B 08:30')] }, /Bus 7 cannot reach trip C 08:20/],
  ['a bus that is not back for its block', later('B 09:15, C 09:25'), /Bus 7 cannot reach trip 1.2-0-0935/],
  ['a trip of its block that it cannot make but is not cancelled', { missed: [OWN[2]] }, /Bus 7 cannot reach/],
  ['work after the driver has gone', later('B 10:15, C 10:25'), /no driver on duty for trip B 10:15/],
  ['a hop that no bus can make', later('B 09:00, C 09:03'), /reaches C sooner than a bus can/],
  ['a trip with no bus', { blocks: [blockOf('7', ROUND_TRIP.slice(1))] }, /does not have exactly one bus/],
  [
    'a trip with two',
    { blocks: [blockOf('7', ROUND_TRIP), blockOf('spare-1', ROUND_TRIP)], limits: { extraBuses: 1 } },
    /exactly one bus/,
  ],
  [
    'a cancellation that no bus is told of',
    { ...asSpare, missed: [OWN[1]], limits: { extraBuses: 1 } },
    /not by one bus's orders/,
  ],
  ['an invented name', { blocks: [blockOf('bus-17', ROUND_TRIP)] }, /bus-17 is neither a block of the timetable nor a spare/],
  ["another operator's trip", { added: [ROUND_TRIP[0], tripOf('C 08:40, B 08:50', '2')] }, /of another operator/],
  ['a spare too many', asSpare, /^fleet: .*1 spare bus more/],
  ['too many buses told', { limits: { busesTold: 0 } }, /^fleet: 1 bus gets new orders; the limit is 0/],
  ['a protected line', { limits: { protectedRoutes: ['1'] } }, /Line 1 is protected/],
  ['too many lines', { limits: { linesTouched: 0 } }, /^lines-touched/],
  ['too few departures', { limits: { keepDepartures: 0.75 } }, /^departures: 2 stops keep under 75%/],
  ['added kilometres', { ...asSpare, limits: { extraBuses: 1, allowAddedKilometres: false } }, /^kilometres/],
  [
    'a closed station with no bus',
    { added: [], missed: [], blocks: [] },
    /^coverage: 1 closed station has no bus within 500 m: C\.$/,
  ],
  ['a tile that ends too low', { worstTileChange: -0.08 }, /^tile-loss: .* 8.0% below/],
  ['a crowd that finds no room', { leftBehind: 500, leftBehindPerHour: 100 }, /^capacity: The buses cannot carry the crowd/],
])('it finds %s', (_what, change, fault) => {
  const faults = check(change);
  expect(faults.length).toBeGreaterThan(0);
  for (const found of faults) expect(found).toMatch(fault);
});
