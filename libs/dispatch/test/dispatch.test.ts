import fc from 'fast-check';
import { expect, test } from 'vitest';
import { busChangesOf, dispatch, Driving, workloadDuring, NO_CHANGE } from '#dispatch';
import { straightRoads } from '#streets';
import { at, during, FEED, near, network, stopOf, ZONE } from '#testing/timetable';
import { formatLocal } from '#time';

const timetable = await network(
  `rail R every 5: A 0, B 4, C 8
   bus 1 every 10: Z 0, Y 6, X 12
   bus 2 every 6: P 0, Q 12, S 24
   bus 3 every 30: U 0, V 20
   bus 4 every 10 by frequency: K 0, L 0, M 14`,
  { Z: near('C', 800, 'north'), P: near('A', 1500, 'north'), U: near('B', 900, 'south'), K: near('A', 900, 'south') },
);
const driving = new Driving(timetable, straightRoads(1.3), { metresPerSecond: 23.5 / 3.6, dwell: 30, layover: 60 });
const route = (id) => timetable.findRoute(FEED, id).index;
const stops = (ids) => [...ids].map((id) => stopOf(timetable, id).index);
const stretch = (ids) => ({ out: stops(ids), back: stops(ids).reverse() });
const extension = (line, terminal, ids, share = 1) => ({
  kind: 'extension',
  route: route(line),
  terminal: stops(terminal)[0],
  share,
  ...stretch(ids),
});
const shuttle = (ids, perHour) => ({ kind: 'shuttle', route: route('1'), perHour, ...stretch(ids) });
const design = (frequencies, ...additions) => ({
  frequencies: new Map(Object.entries(frequencies).map(([id, f]) => [route(id), f])),
  additions,
});
const clock = (time) => formatLocal(time, ZONE, 'HH:mm');

function run(chosen, changes = {}) {
  const early = at('00:00');
  const terms = {
    spans: [during('08:00', '12:00')],

    now: early,
    frozenUntil: early,
    keepOperators: true,
    spareBuses: 0,
    sparesOut: 0,
    sparesFrom: early,
    addedKilometres: true,
    ...changes,
  };
  const roster = dispatch(driving, chosen, terms);
  return { roster, ...busChangesOf(driving, roster, terms) };
}

test('no design changes no trip', () => {
  expect(run(NO_CHANGE)).toMatchObject({ cancelled: [], retimed: [], added: [], blocks: [] });
});

test('an extended trip replaces a scheduled one and keeps its times along the line', () => {
  const { added, cancelled } = run(design({}, extension('1', 'Z', 'CB')), { spareBuses: 5 });
  const trip = added.find(({ id }) => id === cancelled.find(({ tripId }) => tripId === '1-1-0900').replacedBy);
  expect(trip.calls.map(({ stopId, arrival }) => `${stopId} ${clock(arrival)}`)).toEqual([
    'X 09:00',
    'Y 09:06',
    'Z 09:12',
    'C 09:15',
    'B 09:22',
  ]);
  expect(trip).toMatchObject({ routeId: '1', headsign: 'B', serviceDate: '20260915', id: expect.stringContaining('20260915') });
  expect(cancelled.every(({ replacedBy }) => replacedBy)).toBe(true);
});

test('half the frequency cancels every other trip and moves none', () => {
  const { cancelled, retimed } = run(design({ 2: 1 / 2 }));
  expect(cancelled).toHaveLength(40);
  expect(retimed).toEqual([]);
});

test('other frequencies space the trips evenly, and none leaves early', () => {
  const { roster, retimed } = run(design({ 2: 2 / 3 }));
  const outward = roster.workings.filter(
    ({ pattern, start }) => pattern.stops[0] === stops('P')[0] && start > at('08:30') && start < at('11:30'),
  );
  const starts = outward.map(({ start }) => start).sort();
  expect(new Set(starts.slice(1).map((start, i) => start - starts[i]))).toEqual(new Set([9 * 60]));
  expect(new Set(retimed.map(({ delay }) => delay))).toEqual(new Set([180]));
});

test('the first and last trips of the day stand, and so does a line that seldom runs', () => {
  const { cancelled, retimed } = run(design({ 2: 1 / 2, 3: 1 / 2 }), { spans: [during('04:00', '2026-09-16 02:00')] });
  const ofDay = timetable.runsDuring(during('04:00', '2026-09-16 02:00'), new Set([route('2')])).map(({ start }) => start);
  const changed = [...cancelled, ...retimed];
  expect(changed.filter(({ start }) => start === ofDay[0] || start === ofDay.at(-1))).toEqual([]);
  expect(new Set(changed.map(({ routeId }) => routeId))).toEqual(new Set(['2']));
});

test('a run of a frequency-based trip moves as a new trip, whose times rise even where the timetable repeats a minute', () => {
  const { added, retimed } = run(design({ 4: 2 / 3 }));
  expect(retimed).toEqual([]);
  expect(added.length).toBeGreaterThan(5);
  expect(added.every(({ calls }) => calls.slice(1).every((call, i) => call.arrival > calls[i].departure))).toBe(true);
});

test('a shuttle gets no bus where none is spare or lent', () => {
  expect(run(design({}, shuttle('ABC', 6))).added).toEqual([]);
});

test('whatever a design asks for, the blocks keep to the fleet and the hours to the budget', () => {
  const frequency = fc.constantFrom(1 / 2, 3 / 5, 3 / 4, 1, 3 / 2);
  const additions = fc.subarray([
    extension('1', 'Z', 'CBA'),
    extension('2', 'P', 'AB', 1 / 2),
    shuttle('ABC', 12),
    shuttle('AC', 3),
  ]);
  fc.assert(
    fc.property(frequency, frequency, additions, fc.integer({ min: 0, max: 6 }), (one, two, chosen, spareBuses) => {
      const { roster, blocks, scheduledBuses } = run(design({ 1: one, 2: two }, ...chosen), { spareBuses });
      expect(blocks.length).toBeLessThanOrEqual(scheduledBuses + spareBuses);
      const [usual, planned] = [roster.scheduled, roster.workings].map((trips) =>
        workloadDuring(driving, trips, during('09:00', '11:00')),
      );
      expect(planned.buses - usual.buses).toBeLessThanOrEqual(spareBuses + 0.3);
    }),
  );
});

test('after a sudden end, scheduled trips stay cancelled until their buses are back', () => {
  const { roster: _roster, ...previous } = run(design({ 2: 1 / 2 }, shuttle('BC', 20)));
  const { blocks, scheduledBuses, cancelled, added } = run(NO_CHANGE, {
    spans: [],
    now: at('10:00'),
    frozenUntil: at('10:00'),
    previous,
  });
  expect(added.every(({ calls }) => calls[0].departure < at('10:00'))).toBe(true);
  expect(cancelled.some(({ start }) => start >= at('10:00'))).toBe(true);
  expect(blocks.length).toBeLessThanOrEqual(scheduledBuses);
});
