import { expect, test } from 'vitest';
import { at, during } from '#testing/timetable';
import { closed, inShort, LINES, respond, town, twoLineTown, unmet } from './respond.js';

const [network, twoLines] = [await town(), await twoLineTown()];
const spares = { limits: { extraBuses: 3 } };

test('a long outage calls the spare buses out once', async () => {
  const window = during('06:00', '22:00');
  const { buses, outcome } = await respond(
    network,
    closed(network, 'R', window),
    { ...spares, method: 'replacement' },
    { window },
  );
  expect([buses.scheduledBuses, buses.blocks.length, outcome.extraBuses]).toEqual([0, 3, 3]);
});

test('spare buses that one operator has out are not given to another as well', async () => {
  const two = await twoLineTown(`${LINES}\n bus 3 every 3 agency other: F 0, G 10`);
  const outages = [closed(two, 'R:C..D', during('07:00', '10:00')), closed(two, 'T:F', during('10:00', '13:00'))];
  const plan = await respond(two, outages, { ...spares, method: 'replacement' }, { window: during('07:00', '13:00') });
  expect([plan.buses.scheduledBuses, plan.buses.blocks.length]).toEqual([0, 3]);
});

const inTurn = [closed(twoLines, 'R:B..D', during('07:00', '10:00')), closed(twoLines, 'T:E..F', during('12:00', '18:00'))];
const day = { window: during('07:00', '18:00') };

test('a plan reports the lines, the warnings and the unmet limits of every phase', async () => {
  const covered = await twoLineTown(`${LINES}\n bus 3 every 6: A 0, B 5, C 10, D 15\n rail U every 5: A 0, B 4, C 8, D 12`);
  const outages = [closed(covered, 'U', during('07:00', '12:00')), closed(covered, 'T:E..F', during('13:00', '16:00'))];
  const request = { window: during('07:00', '16:00') };
  const { lines, buses } = await respond(covered, outages, { search: { worthChanging: 0.001 } }, request);
  expect(new Set(lines.map(({ route }) => route.routeId))).toEqual(new Set(buses.cancelled.map(({ routeId }) => routeId)));

  const stuck = await respond(covered, outages, { limits: { linesTouched: 0 } }, request);
  expect(stuck.outcome.unmetLimits.map(({ message }) => message)).toContainEqual(
    expect.stringMatching(/^From Tue 13:00 until Tue 16:00: 2 closed stations have no bus/),
  );
});

test('a roll forward starts from the design of the phase in force, and keeps its trips', async () => {
  const previous = await respond(twoLines, inTurn, spares, day);
  const steady = { ...spares, search: { worthChanging: 0.5 } };
  const rolled = await respond(twoLines, inTurn, steady, { now: at('13:00'), window: during('13:00', '18:00'), previous });
  const afternoon = ({ buses }) =>
    buses.added.filter(({ calls }) => calls[0].departure >= at('13:00') && calls[0].departure < at('16:00')).map(({ id }) => id);
  expect(afternoon(previous).length).toBeGreaterThan(10);
  expect(afternoon(rolled)).toEqual(afternoon(previous));
  expect(unmet(rolled)).toEqual([]);
});

test('the figures describe the longest phase, and the first plan still answers the first', async () => {
  const firsts = [];
  const plan = await respond(twoLines, inTurn, spares, day, { onFirstPlan: (first) => firsts.push(first) });
  expect(plan.measured.from).toBeGreaterThanOrEqual(at('12:00'));
  expect(plan.summary).toContainEqual(expect.stringMatching(/^From Tue 07:00 until Tue 10:00: The plan avoids/));
  expect(firsts.map(({ measured }) => measured.until <= at('10:00'))).toEqual([true]);
});

test('a shuttle ends with its outage, though another line stays closed', async () => {
  const outages = [closed(twoLines, 'R:D', during('07:00', '16:00')), closed(twoLines, 'T:F', during('07:00', '11:00'))];
  const plan = await respond(twoLines, outages, { limits: { extraBuses: 30 } }, { window: during('07:00', '16:00') });
  const atF = plan.buses.added.flatMap(({ calls }) => calls.filter(({ stopId }) => stopId === 'F').map(({ arrival }) => arrival));
  expect(atF.length).toBeGreaterThan(5);
  expect(Math.max(...atF), inShort(plan)).toBeLessThan(at('12:00'));
});
