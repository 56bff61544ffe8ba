import { expect, test } from 'vitest';
import { at, during } from '#testing/timetable';
import { changesOf, closed, inShort, plannerOf, respond, town, twoLineTown, unmet } from './respond.js';

const network = await town();
const settings = { limits: { extraBuses: 3 } };
const allDay = closed(network, 'R', during('08:00', '20:00'));
const live = (now, until, previous?) => ({ now: at(now), window: during(now, until), previous });
const inForce = await respond(network, allDay, settings, live('08:00', '12:00'));
const leaving = (plan, from, until) =>
  changesOf(plan)
    .filter(({ start }) => start >= at(from) && start < at(until))
    .map(({ text }) => text)
    .sort();

test('trips about to leave are not changed, and spare buses take time to come', async () => {
  expect(leaving(inForce, '00:00', '08:05')).toEqual([]);
  const shuttle = await respond(network, allDay, { ...settings, method: 'replacement' }, live('08:00', '12:00'));
  expect(leaving(shuttle, '00:00', '08:15')).toEqual([]);
  expect(leaving(shuttle, '08:15', '08:45')).not.toEqual([]);
});

test('rolling a plan forward keeps its trips and its buses, and leaves no hole at the join', async () => {
  const rolled = await respond(network, allDay, settings, live('10:00', '14:00', inForce));
  expect(inShort(rolled)).toBe(inShort(inForce));
  expect(leaving(rolled, '09:45', '12:00')).toEqual(leaving(inForce, '09:45', '12:00'));
  expect(unmet(rolled)).toEqual([]);
  const halfHours = ['10:00', '10:30', '11:00', '11:30', '12:00', '12:30', '13:00', '13:30', '14:00'];
  const added = halfHours
    .slice(1)
    .map((until, i) => leaving(rolled, halfHours[i], until).filter((text) => text.startsWith('new')).length);
  expect(Math.min(...added)).toBeGreaterThanOrEqual(0.6 * Math.max(...added));

  const busOf = ({ buses }) =>
    new Map(buses.blocks.flatMap(({ id, duties }) => duties.map((duty) => [`${duty.tripId} ${duty.start}`, id])));
  const underWay = rolled.buses.blocks
    .flatMap(({ duties }) => duties)
    .filter(({ start, end }) => start < at('10:00') && end > at('10:00'));
  const keys = underWay.map(({ tripId, start }) => `${tripId} ${start}`);
  expect(keys.length).toBeGreaterThan(2);
  expect(keys.map((key) => busOf(rolled).get(key))).toEqual(keys.map((key) => busOf(inForce).get(key)));
});

test('when the outage shrinks, trips under way stand and the fleet still suffices', async () => {
  const smaller = closed(network, 'R:C..D', during('08:00', '20:00'));
  const plan = await respond(network, smaller, settings, live('09:30', '13:30', inForce));
  expect(leaving(plan, '09:15', '09:35')).toEqual(leaving(inForce, '09:15', '09:35'));
  expect(unmet(plan)).toEqual([]);
  expect(plan.stations.map(({ station }) => station.name).sort()).toEqual(['C', 'D']);
});

test('when the end of the outage comes sooner, no order outlasts it', async () => {
  const shorter = closed(network, 'R', during('08:00', '10:30'));
  const plan = await respond(network, shorter, settings, live('09:30', '13:30', inForce));
  expect(leaving(plan, '10:00', '10:30')).not.toEqual([]);
  expect(leaving(plan, '10:30', '23:00').filter((text) => text.startsWith('new'))).toEqual([]);
  expect(unmet(plan)).toEqual([]);
});

test('a withdrawn plan lets its trips finish and starts none', () => {
  const planner = plannerOf(network, settings);
  const withdrawn = planner.withdraw(inForce, at('09:30'));
  const added = (plan, from, until) => leaving(plan, from, until).filter((text) => text.startsWith('new'));
  expect(withdrawn.stage).toBe('withdrawn');
  expect(added(withdrawn, '09:15', '09:35')).toEqual(added(inForce, '09:15', '09:35'));
  expect(added(withdrawn, '09:35', '23:00')).toEqual([]);
  expect(withdrawn.buses.blocks.length).toBeLessThanOrEqual(withdrawn.buses.scheduledBuses + 3);
  expect(withdrawn.window.until).toBeLessThan(at('12:00'));
  expect(planner.withdraw(withdrawn, at('12:30')).buses.blocks).toEqual([]);
});

const twoLines = await twoLineTown();

test('two outages at once share one fleet', async () => {
  const plan = await respond(twoLines, [closed(twoLines, 'R'), closed(twoLines, 'T')], settings);
  expect(
    plan.stations
      .filter(({ lines }) => lines.length > 0)
      .map(({ station }) => station.name)
      .sort(),
  ).toEqual([...'ABCDEF']);
  expect(plan.buses.blocks.length - plan.buses.scheduledBuses).toBeLessThanOrEqual(3);
  expect(unmet(plan)).toEqual([]);
});

test('outages one after the other each get their own answer', async () => {
  const outages = [closed(twoLines, 'R:B..D', during('07:00', '10:00')), closed(twoLines, 'T:E..F', during('12:00', '15:00'))];
  const plan = await respond(twoLines, outages, settings, { window: during('07:00', '15:00') });
  const callsAt = (stop) =>
    plan.buses.added.flatMap(({ calls }) => calls.filter(({ stopId }) => stopId === stop).map(({ arrival }) => arrival));
  expect(Math.max(...callsAt('C'))).toBeLessThan(at('11:00'));
  expect(Math.min(...callsAt('F'))).toBeGreaterThan(at('11:00'));
  expect([callsAt('C').length, callsAt('F').length].every((calls) => calls > 5)).toBe(true);
  expect(plan.buses.blocks.length - plan.buses.scheduledBuses).toBeLessThanOrEqual(3);
});
