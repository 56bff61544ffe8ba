import { describe, expect, test } from 'vitest';
import { blocksOf, busChangesOf, courseOf, fleetOf, respaced, Scheduler, standingMeasures, Vehicles } from '#blocking';
import { RunningTimes } from '#running-times';
import { planningSchema } from '#settings';
import { at, during, FEED, near, stopOf, ZONE } from '#testing/timetable';
import { townNetwork } from '#testing/timetable-network';
import { formatLocal } from '#time';

const clock = (time) => formatLocal(time, ZONE, 'HH:mm');
/** One bus works line 1 all morning, with 20 minutes at Z each time. B is 4.5 minutes from Z, and C is 9 from B. */
const ONE_BUS = `
  bus 1 one-way at 07:00 08:00 09:00 10:00 11:00: X 0, Z 15
  bus 1 one-way at 07:35 08:35 09:35 10:35 11:35: Z 0, X 15
  rail R every 30: B 0, C 5`;
const PLACES = { Z: near('X', 4500), B: near('Z', 1250), C: near('B', 2500) };
const trips = (pattern, minute) => ['07', '08', '09', '10', '11'].map((hour) => `${pattern}-0-${hour}${minute}`).join(' ');
const town = await townNetwork(ONE_BUS, PLACES, { blocks: { 'duty-7': `${trips('1', '00')} ${trips('1.2', '35')}` } });

function setUp(network, { now = '07:00', previous = undefined, spareBuses = 0, until = '12:00' } = {}) {
  const { timetable } = network;
  const times = new RunningTimes(network, planningSchema.parse({ bus: { speedKmh: 21.6 } }).bus);
  const terms = { now: at(now), frozenUntil: at(now) + 300, previous, spareBuses, sparesFrom: at(now) + 900 };
  const fleet = fleetOf(times, new Vehicles(timetable).during(during('07:00', '12:00')), terms);
  const scheduler = new Scheduler(times, [{ from: terms.frozenUntil, until: at(until) }]);
  const course = (kind, ids) => {
    const stops = [...ids].map((id) => stopOf(timetable, id).index);
    return courseOf(kind, timetable.findRoute(FEED, '1').index, stops, stops.toReversed());
  };
  const changesOf = (measures) => busChangesOf(times, blocksOf(timetable, fleet.buses, measures), { forgetBefore: terms.now });
  const order = (line, ...offers) => changesOf([{ course: line, orders: scheduler.ordersOf(line, offers) }]);
  return { times, fleet, course, changesOf, order, spells: fleet.buses.flatMap((bus) => bus.spells) };
}
const inShort = ({ duties }) =>
  duties.map(({ kind, start, fromStopId, toStopId }) => `${kind} ${clock(start)} ${fromStopId}-${toStopId}`);
const namesOf = ({ timetable }, window = during('07:00', '12:00')) =>
  new Vehicles(timetable).during(window).map(({ name }) => name);

describe('vehicles', () => {
  test('are the blocks of the timetable, under their own ids', () => {
    expect(namesOf(town)).toEqual(['duty-7']);
  });

  test('are inferred where there are none, and are the same whatever the time', async () => {
    const bare = await townNetwork('bus 1 every 10: X 0, Z 15');
    expect(namesOf(bare)).toEqual(['inferred-1-1', 'inferred-1-2', 'inferred-1-3', 'inferred-1-4']);
    expect(namesOf(bare, during('19:00', '20:00'))).toEqual(namesOf(bare));
  });

  test('are inferred where a block has trips that overlap', async () => {
    const wrong = await townNetwork('bus 1 one-way at 08:00 08:05: X 0, Z 15', {}, { blocks: { both: '1-0-0800 1-0-0805' } });
    expect(namesOf(wrong)).toEqual(['inferred-1-1', 'inferred-1-2']);
  });

  test('have a driver for half an hour after each spell, and none in a long gap', async () => {
    const split = await townNetwork('bus 1 one-way at 07:30 11:00: X 0, Z 15', {}, { blocks: { split: '1-0-0730 1-0-1100' } });
    expect(setUp(split).spells.map(({ position, dutyUntil }) => [clock(position.time), clock(dutyUntil)])).toEqual([
      ['07:30', '08:15'],
      ['11:00', '11:45'],
    ]);
  });
});

describe('an order', () => {
  const { course, order, spells } = setUp(town);
  const [spell] = spells;

  test('to run on within the layover extends both trips and misses none', () => {
    const { blocks, cancelled } = order(course('extension', 'ZB'), { spell, first: 2, next: 2 });
    expect(inShort(blocks[0])).toEqual(['scheduled 07:35 Z-X', 'new 08:00 X-B', 'new 08:29 B-X', 'scheduled 09:00 X-Z']);
    expect(cancelled.every(({ replacedBy }) => replacedBy)).toBe(true);
  });

  test('to run on has times that rise, though the timetable gives two stops one minute', async () => {
    const lines = ONE_BUS.replace('X 0, Z 15', 'X 0, V 0, W 15, Z 15');
    const rounded = setUp(await townNetwork(lines, { ...PLACES, V: near('X', 200), W: near('X', 4300) }));
    const [{ calls }] = rounded.order(rounded.course('extension', 'ZB'), { spell: rounded.spells[0], first: 2, next: 2 }).added;
    expect(calls.slice(0, 4).map(({ arrival }) => arrival - at('08:00'))).toEqual([0, 1, 899, 900]);
  });

  test('to leave the block cancels the trips between, and has the bus back in time', () => {
    const { blocks, cancelled } = order(course('shuttle', 'BC'), { spell, first: 2, next: 4 });
    expect(cancelled.map(({ start }) => clock(start))).toEqual(['08:35', '09:00']);
    expect(blocks[0].id).toBe('duty-7');
    expect(inShort(blocks[0]).slice(0, 2)).toEqual(['scheduled 08:00 X-Z', 'new 08:21 B-C']);
    const [last, rejoined] = blocks[0].duties.slice(-2);
    expect([clock(rejoined.start), rejoined.deadhead > 0, last.end + rejoined.deadhead <= rejoined.start]).toEqual([
      '09:35',
      true,
      true,
    ]);
  });

  test('is not given where there is no time for a trip', () => {
    expect(order(course('shuttle', 'BC'), { spell, first: 1, next: 1 }).blocks).toEqual([]);
  });

  test('is not given where the bus would drive far for one short trip', () => {
    const { course, order, spells } = setUp(town, { until: '13:00' });
    const lastHalfHour = { spell: spells[0], first: 9, next: 9 };
    const [near, far] = ['XZ', 'ZB'].map((ids) => order(course('shuttle', ids), lastHalfHour).added.length);
    expect([near, far]).toEqual([1, 0]);
  });

  test('spaces spare buses evenly, from when they can be there', () => {
    const spare = setUp(town, { spareBuses: 2 });
    const { added } = spare.order(
      spare.course('shuttle', 'BC'),
      ...spare.spells.slice(1).map((own) => ({ spell: own, first: 0, next: 0 })),
    );
    const fromB = added.filter(({ calls }) => calls[0].stopId === 'B').map(({ calls }) => calls[0].departure);
    expect(clock(fromB[0])).toBe('07:15');
    expect(new Set(fromB.slice(1).map((time, i) => time - fromB[i])).size).toBe(1);
  });

  const previous = order(course('shuttle', 'BC'), { spell, first: 2, next: 8 });

  test('that is withdrawn starts from where the bus is, and misses what it cannot reach', () => {
    const { blocks, cancelled } = setUp(town, { now: '09:23', previous }).changesOf([]);
    const [last, rejoined] = blocks[0].duties.slice(-2);
    expect([last.kind, last.toStopId, clock(rejoined.start)]).toEqual(['new', 'C', '10:35']);
    expect(cancelled.map(({ start }) => clock(start)).slice(-2)).toEqual(['09:35', '10:00']);
  });

  test('that still stands is taken over trip for trip', () => {
    const later = setUp(town, { now: '09:23', previous });
    const { added } = later.changesOf(standingMeasures(town.timetable, later.fleet, [later.course('shuttle', 'BC')]));
    const ahead = (trips) => trips.filter(({ calls }) => calls[0].departure >= at('09:23')).map(({ id }) => id);
    expect(ahead(previous.added).length).toBeGreaterThan(5);
    expect(ahead(added)).toEqual(ahead(previous.added));
  });

  test('of release 0.1.0, which named no block, is finished by a bus that it took off its line', () => {
    const old = { ...previous, blocks: previous.blocks.map(({ duties, operator }) => ({ id: 'bus-17', operator, duties })) };
    const underWay = previous.added.find(({ calls }) => calls[0].departure <= at('09:05') && calls[1].arrival > at('09:05'));
    const { blocks } = setUp(town, { now: '09:05', previous: old }).changesOf([]);
    expect(blocks.map(({ id }) => id)).toEqual(['duty-7']);
    expect(blocks[0].duties.map(({ tripId }) => tripId)).toContain(underWay.id);
  });
});

test('the departure before a missed one moves later, but only where the limit leaves an order for it', async () => {
  const { times, fleet } = setUp(await townNetwork('bus 1 every 10: X 0, Z 12'));
  const days = blocksOf(times.timetable, fleet.buses, []);
  const isGone = ({ start, pattern }) => start === at('09:00') && pattern.stops[0] === stopOf(times.timetable, 'X').index;
  const thinned = days.map((day) => ({
    ...day,
    trips: day.trips.filter((trip) => !isGone(trip)),
    missed: day.vehicle.trips.filter(isGone),
  }));
  const delays = (more) =>
    busChangesOf(times, respaced(times, thinned, [during('07:00', '12:00')], { told: new Set(), moreBuses: more }), {
      forgetBefore: 0,
    }).retimed.map(({ start, delay }) => `${clock(start)} +${delay / 60}`);
  expect([delays(0), delays(1)]).toEqual([[], ['08:50 +6']]);
});
