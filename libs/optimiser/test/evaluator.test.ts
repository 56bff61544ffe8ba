import { expect, test } from 'vitest';
import { reachOf } from '#optimiser';
import { planningSchema } from '#settings';
import { modelOf, workbench } from './support.js';

const spares = { extraBuses: 4 };

test('more buses win more, for places and for riders', () => {
  const { evaluate, measure, spare } = workbench(modelOf({ limits: spares }));
  const [one, four] = [[1], [1, 2, 3, 4]].map((numbers) => evaluate(measure('ABCD', ...numbers.map(spare))));
  expect([four.reach > one.reach, one.reach > 0, four.secondsSaved > one.secondsSaved, one.secondsSaved > 0]).toEqual([
    true,
    true,
    true,
    true,
  ]);
  expect([evaluate().uncoveredStations, four.uncoveredStations]).toEqual([4, 0]);
});

test("a measure's gain for riders is capped by its room", () => {
  const helpedWith = (capacity) => {
    const { evaluate, measure, spare } = workbench(modelOf({ limits: spares, bus: { capacity } }));
    const shuttle = measure('AD', spare(1));
    return [evaluate(shuttle).helped, capacity * shuttle.orders[0].trips.filter(({ way }) => way === 1).length];
  };
  const [[few, seats], [many]] = [helpedWith(8), helpedWith(120)];
  expect([few > 0, few <= seats, many > 3 * seats]).toEqual([true, true, true]);
});

test('a solution that tells too many buses, or misses too many trips of a line, is never taken', () => {
  const scoreWith = (limits) => {
    const { evaluate, measure, pulled } = workbench(modelOf({ limits }));
    return evaluate(measure('AB', pulled(1, 1, 9), pulled(2, 1, 9))).score;
  };
  expect([scoreWith({}) > -1, scoreWith({ busesTold: 1 }), scoreWith({ keepDepartures: 0.9 })]).toEqual([
    true,
    -Infinity,
    -Infinity,
  ]);
});

const levels = { normal: Float64Array.of(10, 10), disrupted: Float64Array.of(8, 2), planned: Float64Array.of(14, 4) };
test.each([
  ['restored', 'tiles', (2 + 2) / (2 + 8)],
  ['total', 'tiles', (6 + 2) / (2 + 8)],
  ['restored', 'residents', (2 + 3 * 2) / (2 + 3 * 8)],
  ['total', 'residents', (6 + 3 * 2) / (2 + 3 * 8)],
])('under objective %s and weighting %s, candidates and finished plans are counted alike', (objective, weighting, expected) => {
  const search = { objective, weighting };
  expect(reachOf(planningSchema.parse({ search }), [{ residents: 1 }, { residents: 3 }], levels)).toBeCloseTo(expected, 12);

  const model = modelOf({ limits: spares, search: { ...search, effort: 1 } });
  const {
    search: { evaluator },
    evaluate,
    measure,
    spare,
  } = workbench(model);
  const evaluation = evaluate(measure('ZDA', ...[1, 2, 3, 4].map(spare)));
  expect(evaluation.reach).toBeGreaterThan(0.05);
  expect(evaluation.reach).toBeCloseTo(reachOf(model.problem.settings, model.problem.tiles, evaluator.levelsOf(evaluation)), 1.7);
});
