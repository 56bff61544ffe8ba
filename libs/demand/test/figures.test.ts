import { expect, it } from 'vitest';
import { Loader } from '#accessibility';
import { riderFigures } from '#demand';
import { at, during, network } from '#testing/timetable';
import { walking } from './support.js';

const timetable = await network(
  `rail R one-way at 08:00: A 0, B 10
   bus slow one-way at 08:00: A 0, B 40
   bus shuttle one-way at 08:00: A 0, B 20
   bus lent one-way at 08:00: X 0, Y 10
   bus later one-way at 08:30: X 0, Y 10`,
  {},
);
const stop = (id) => timetable.findStop('town', id);
const parties = [6, 4, 2].map((riders, index) => {
  const [from, to] = (index < 2 ? ['A', 'B'] : ['X', 'Y']).map(stop);
  return { from, to, leave: at('08:00'), riders };
});
const runsOf = (...ids) =>
  timetable.runsDuring(during('07:00', '10:00')).filter(({ pattern }) => ids.includes(timetable.routes[pattern.route].id));
const capacityOf = ({ pattern }) => (timetable.routes[pattern.route].id === 'shuttle' ? 8 : 100);
const loader = new Loader(timetable.stops, { ...walking, metresPerSecond: 0.5, accessMetres: 10 }, { threads: 1 });
const load = (runs) => loader.load(runs, parties, capacityOf);
const normal = load(runsOf('R', 'slow', 'lent', 'later'));

it('counts the delay that a plan avoids net of the harm that it does, and finds the crowds', () => {
  const runs = runsOf('slow', 'shuttle', 'later');
  const figures = riderFigures({
    parties,
    normal,
    withoutPlan: load(runsOf('slow', 'lent', 'later')),
    withPlan: load(runs),
    runs,
    capacityOf,
  });
  expect(figures).toMatchObject({
    riders: 12,
    affected: 10,
    delayHoursWithoutPlan: 5,
    delayHoursWithPlan: 4,
    helped: 6,
    harmed: 2,
  });
  expect(figures.delayAvoided).toBeCloseTo(0.2);
  expect(figures.fullestTrips[0]).toEqual({ run: runsOf('shuttle')[0], call: 0, load: 6, capacity: 8 });
  expect(figures).toMatchObject({ leftBehind: 4, crowdedStops: [{ stop: stop('A').index, leftBehind: 4 }] });
});

it('avoids no delay where there is none', () => {
  const runs = runsOf('R', 'slow', 'lent', 'later');
  expect(riderFigures({ parties, normal, withoutPlan: normal, withPlan: normal, runs, capacityOf }).delayAvoided).toBe(0);
});
