import { expect, test } from 'vitest';
import { near } from '#testing/timetable';
import { townNetwork } from '#testing/timetable-network';
import { closed, inShort, JOBS, LINES, MORNING, PLACES, respond, town } from './respond.js';

const sudden = { now: MORNING.from };
const balanced = (settings = {}) => ({
  ...settings,
  search: { objective: 'balanced', ...settings.search },
});

test('a sudden outage is planned and measured from its first minutes, and the plan leads with people', async () => {
  const network = await town(LINES, { riders: { 'D A': 600 } });
  const { measured, buses, outcome, summary, crowding } = await respond(network, closed(network, 'R'), balanced(), sudden);
  expect([measured.from, outcome.hours.length]).toEqual([MORNING.from, 4]);
  expect(buses.added[0].calls[0].departure - MORNING.from).toBeLessThan(30 * 60);
  expect(outcome.riders).toMatchObject({ affected: expect.closeTo(600, -1.5), harmed: 0 });
  expect(outcome.delayAvoided).toBeCloseTo(1 - outcome.riders.delayHours / outcome.riders.delayHoursWithNoPlan, 2);
  expect(outcome.delayAvoided).toBeGreaterThan(0.6);
  expect(summary[1]).toMatch(/^About (590|600) riders are affected\. They lose [\d,]+ hours with no plan, and \d+ with it/);
  expect([crowding.source, crowding.fullestTrips[0].riders > 0]).toEqual(['journeys', true]);
});

test('the objective decides whether the buses go to the riders or to the places', async () => {
  const network = await town(LINES, { riders: { 'D C': 2000 } });
  const limits = { extraBuses: 2, linesTouched: 0, requireCoverage: false };
  const [forRiders, forPlaces] = await Promise.all(
    ['riders', 'restored'].map((objective) => respond(network, closed(network, 'R'), { limits, search: { objective } }, sudden)),
  );
  expect(inShort(forRiders)).toMatch(/^shuttle: (C, D|D, C)$/);
  expect(forRiders.outcome.delayAvoided).toBeGreaterThan(forPlaces.outcome.delayAvoided);
  expect(forPlaces.outcome.restored).toBeGreaterThan(forRiders.outcome.restored);
});

test('no bus is sent to riders whom the outage does not touch, however much they would gain', async () => {
  const network = await town(LINES, { riders: { 'D C': 100, 'P A': 3000 } });
  const settings = { limits: { extraBuses: 3, requireCoverage: false }, search: { objective: 'riders' } };
  const { measures } = await respond(network, closed(network, 'R:C..D'), settings, sudden);
  expect(measures).not.toEqual([]);
  expect(measures.flatMap(({ stops }) => stops.map(({ name }) => name))).not.toContain('P');
});

test('where the buses cannot carry the crowd it says so, and what more spare buses would do', async () => {
  const network = await town(LINES, { riders: { 'D A': 40_000 } });
  const firsts = [];
  const hooks = { onFirstPlan: (first) => firsts.push(first) };
  const { summary, whatIfs, outcome, crowding } = await respond(network, closed(network, 'R'), balanced(), sudden, hooks);
  expect(firsts[0].outcome.riders.leftBehind).toBeGreaterThan(10_000);
  expect(summary).toContainEqual(expect.stringMatching(/^The buses cannot carry the crowd from line R: /));
  expect(crowding.fullestStops[0].stop.name).toBe('D');
  expect(whatIfs.map(({ value }) => value)).toEqual([5, 10, 20, 40]);
  const shares = [outcome, ...whatIfs].map(({ delayAvoided }) => delayAvoided);
  expect(shares.slice(1).every((share, i) => share > shares[i])).toBe(true);
});

test('a line that the outage overfills gets more buses, and loses none', async () => {
  const lines = `${LINES}\n bus 3 every 10: K 0, M 8`;
  const places = { ...PLACES, K: near('D', 300, 'south'), M: near('A', 300, 'south') };
  const network = await townNetwork(lines, places, { jobs: JOBS, riders: { 'D A': 5000 } });
  const settings = balanced({
    limits: { extraBuses: 4, requireCoverage: false },
    bus: { capacity: 60, speedKmh: 15 },
    search: { objective: 'riders' },
  });
  const { buses, measures } = await respond(network, closed(network, 'R'), settings, sudden);
  expect(
    buses.cancelled.filter(({ routeId, replacedBy, tripId }) => routeId === '3' && !replacedBy && tripId.startsWith('3-0')),
  ).toEqual([]);
  expect(measures[0].description).toMatch(/line 3,? from .*(K.*M|M.*K)/);
});

test('a loss of next to nothing moves no bus, though a closed station has none', async () => {
  const network = await town(`${LINES}\n rail T every 30: U 0, V 1`, { riders: { 'D A': 600 } });
  const plan = await respond(network, closed(network, 'T:V'), balanced({ limits: { extraBuses: 4 } }), sudden);
  expect([plan.buses.blocks, plan.summary[0]]).toEqual([[], 'No bus is changed: riders and places lose next to nothing.']);
  expect(JSON.stringify(plan)).not.toContain('Eq. ');
});
