import { describe, expect, test } from 'vitest';
import { during } from '#testing/timetable';
import { closed, inShort, LINES, respond, town, twoLineTown, unmet } from './respond.js';

const network = await town();
const wholeLine = closed(network, 'R');

describe('the search', () => {
  test('with no spare bus it borrows from the line that does least, and beats the other methods', async () => {
    const plan = await respond(network, wholeLine);
    expect(inShort(plan)).toMatch(/thin 2/);
    expect(plan.outcome).toMatchObject({ extraBuses: 0, unmetLimits: [] });
    expect(plan.outcome.restored).toBeGreaterThan(0.3);
    expect(plan.outcome.restored).toBeGreaterThan(Math.max(...Object.values(plan.baselines).map(({ restored }) => restored)));
    expect(plan.stations.map(({ station, lines }) => [station.name, lines.length > 0])).toEqual(
      [...'ABCD'].map((name) => [name, true]),
    );
  });

  test('it says what each addition wins and what each lending line gives', async () => {
    const { measures, lines, summary } = await respond(network, wholeLine);
    expect(measures.every(({ wins, buses, kmPerHour }) => wins > 0 && buses > 0 && kmPerHour > 0)).toBe(true);
    const lender = lines.find(({ route }) => route.name === '2');
    expect(lender.description).toMatch(
      /^Line 2 misses \d+ of its 150 trips, and runs every [5-8](\.\d)? min on average instead of 4 min\.$/,
    );
    expect(lender.busesLent).toBeGreaterThan(2);
    expect(summary[0]).toMatch(/^The plan avoids [\d.]+% of the riders' delay and wins back \d+% of the lost reach/);
  });

  test('the same input and seed give the same plan', async () => {
    expect(await respond(network, wholeLine)).toEqual(await respond(network, wholeLine));
  });

  test('spare buses win back more', async () => {
    const [none, some] = [await respond(network, wholeLine), await respond(network, wholeLine, { limits: { extraBuses: 6 } })];
    expect(some.outcome.restored).toBeGreaterThan(none.outcome.restored);
    expect(some.outcome.extraBuses).toBeLessThanOrEqual(6);
  });

  test('it changes no bus where another rail line does the same job', async () => {
    const twins = await town(`${LINES}\n rail T every 2: A 0, B 3, C 6, D 9`);
    const plan = await respond(twins, closed(twins, 'R'), { limits: { requireCoverage: false } });
    expect(plan.buses.blocks).toEqual([]);
    expect(plan.summary[0]).toMatch(/^No bus is changed/);
  });

  test('a first plan comes before the final one, which replaces it only for a clear gain', async () => {
    const answer = async (worthChanging, place, closures) => {
      const firsts = [];
      const plan = await respond(
        place,
        closures.map((closure) => closed(place, closure)),
        { search: { worthChanging, effort: 0.2 } },
        {},
        { onFirstPlan: (first) => firsts.push(first) },
      );
      expect([...firsts, plan].map(({ stage }) => stage)).toEqual(['first', 'final']);
      return [firsts[0].buses.added, plan.buses.added];
    };
    const [first, kept] = await answer(0.25, network, ['R']);
    expect(kept).toEqual(first);
    const [rough, better] = await answer(0, await twoLineTown(), ['R', 'T']);
    expect(better).not.toEqual(rough);
  });
});

test("the paper's method extends a line through the closed stations with that line's own buses", async () => {
  const plan = await respond(network, closed(network, 'R:C..D'), { method: 'paper', paper: { clusterMetres: 2500 } });
  expect(plan.measures).toHaveLength(1);
  expect(
    plan.measures[0].stops
      .slice(1)
      .map(({ name }) => name)
      .sort(),
  ).toEqual(['C', 'D']);
  expect(plan.lines.map(({ route }) => route.name)).toEqual([plan.measures[0].route.name]);
  expect(unmet(plan)).not.toContain('structure');
  expect(plan.outcome.extraBuses).toBe(0);
});

describe('the replacement bus', () => {
  const settings = (extraBuses) => ({ method: 'replacement', limits: { extraBuses } });

  test('runs along the closed stations to the first open one, on all the spare buses', async () => {
    const plan = await respond(network, closed(network, 'R:C..D'), settings(4));
    expect(inShort(plan)).toMatch(/^shuttle: (B, C, D|D, C, B)$/);
    expect(plan.outcome).toMatchObject({ extraBuses: 4, linesTouched: 0 });
  });

  test('with no spare bus is the same as doing nothing', async () => {
    const plan = await respond(network, wholeLine, settings(0));
    expect(plan.outcome).toEqual(plan.baselines.nothing);
  });

  test('does not run in the night, when no train would have', async () => {
    const night = during('22:00', '2026-09-16 08:00');
    const plan = await respond(network, closed(network, 'R', night), settings(4), { window: night });
    const starts = plan.buses.added.map(({ calls }) => calls[0].departure);
    const asleep = during('2026-09-16 00:30', '2026-09-16 05:00');
    expect(starts.filter((start) => start >= asleep.from && start < asleep.until)).toEqual([]);
    expect([starts.some((start) => start < asleep.from), starts.some((start) => start >= asleep.until)]).toEqual([true, true]);
  });

  test('with buses pulled from quiet lines needs no spare', async () => {
    const plan = await respond(network, wholeLine, { method: 'pulled' });
    expect(inShort(plan)).toMatch(/^shuttle: (A, B, C, D|D, C, B, A); .*thin 2/);
    expect(plan.outcome).toMatchObject({ extraBuses: 0, unmetLimits: [] });
    expect(plan.outcome.restored).toBeGreaterThan(0.2);
  });
});
