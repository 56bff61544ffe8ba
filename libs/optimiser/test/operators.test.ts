import { expect, test } from 'vitest';
import { overlap } from '../src/buses/offers.js';
import { addBus, dropBus, moveBus, runOn, shiftOrder, swapBus } from '../src/operators/buses.js';
import { addCall, dropCall, joinLine, leaveLine, lengthen, moveCall, screened } from '../src/operators/calls.js';
import { closeMeasure, crossMeasures, retimeMeasure, splitMeasure } from '../src/operators/measures.js';
import { redesigned } from '../src/outline/design.js';
import { withMeasureOpened, withMeasuresRedesigned } from '../src/perturbation.js';
import { OPERATORS } from '../src/search.js';
import { asStanding } from '../src/standing-orders.js';
import { busesOf, callsOf, modelOf, workbench } from './support.js';

const model = modelOf({ limits: { extraBuses: 4 } });
const { toolkit, search, evaluate, measure, spare, pulled } = workbench(model);

/** What an operator proposes in 40 tries. There must be something. */
function proposals(operator, ...measures) {
  const current = evaluate(...measures);
  const found = Array.from({ length: 40 }, () => operator.propose(current, toolkit)).filter(Boolean);
  expect(found.length).toBeGreaterThan(0);
  return found;
}
const courses = (solutions) => new Set(solutions.map((solution) => solution.map(callsOf).sort().join(' ')));
const shuttle = (ids) => measure(ids, spare(1), spare(2));

test('add call puts a site where it is least out of the way', () => {
  const found = courses(proposals(addCall, shuttle('ABD')));
  expect(found).toContain('ABCD');
  for (const calls of found) expect(calls.replace(/[^ABD]/, '')).toBe('ABD');
});

test('lengthen adds a call at one end', () => {
  for (const calls of courses(proposals(lengthen, shuttle('BC')))) expect(calls).toMatch(/^(.BC|BC.)$/);
});

test('drop call takes calls away, but leaves two', () => {
  expect(courses(proposals(dropCall, shuttle('ABC')))).toEqual(new Set(['AB', 'AC', 'BC']));
});

test('a screened operator keeps the calls that the riders need', () => {
  expect(courses(proposals(screened(dropCall), shuttle('APD')))).toEqual(new Set(['AD']));
});

test('move call changes one call for another', () => {
  for (const calls of courses(proposals(moveCall, shuttle('AD')))) expect([calls.length, /A|D/.test(calls)]).toEqual([2, true]);
});

test('join a line starts the course at a terminal', () => {
  const found = proposals(joinLine, shuttle('BCD'));
  expect(found.every(([{ course }]) => course.kind === 'extension')).toBe(true);
  expect(courses(found)).toContain('ZDCB');
});

test('leave the line makes a shuttle of an extension', () => {
  const found = proposals(leaveLine, shuttle('ZDC'));
  expect([found.every(([{ course }]) => course.kind === 'shuttle'), courses(found)]).toEqual([true, new Set(['ZDC', 'DC'])]);
});

test('add bus takes one more, and mostly one that pays', () => {
  const before = measure('ABCD', spare(1));
  const found = proposals(addBus, before);
  for (const [one] of found) expect(busesOf(one)).toHaveLength(2);
  expect(found.filter((solution) => evaluate(...solution).score > evaluate(before).score).length).toBeGreaterThan(
    found.length / 2,
  );
});

test('drop bus sends one back, and ends a measure that has no other', () => {
  expect(new Set(proposals(dropBus, shuttle('AD')).map(([one]) => busesOf(one).join()))).toEqual(new Set(['spare-1', 'spare-2']));
  expect(proposals(dropBus, measure('AD', spare(1)))[0]).toEqual([]);
});

test('swap bus sends one back and takes another', () => {
  for (const [one] of proposals(swapBus, measure('ABCD', pulled(1, 1, 6))))
    expect(busesOf(one)).toEqual([expect.not.stringMatching('inferred-2-1')]);
});

test('move bus gives it to another measure', () => {
  for (const solution of proposals(moveBus, shuttle('AB'), measure('CD', spare(3), spare(4)))) {
    expect(solution.map(({ orders }) => orders.length).sort()).toEqual([1, 3]);
  }
});

test('shift order moves one end of an offer by a trip or two', () => {
  for (const [{ orders }] of proposals(shiftOrder, measure('AB', pulled(1, 1, 9)))) {
    const { first, next } = orders[0].offer;
    expect([
      [0, 1],
      [0, 2],
    ]).toContainEqual([Math.abs(first - 1), Math.abs(next - 9)].sort());
  }
});

test("run on has the line's own bus carry its riders through", () => {
  for (const [{ orders }] of proposals(runOn, measure('ZD', spare(1)))) {
    const own = orders.filter(({ offer }) => offer.spell.vehicle.name.startsWith('inferred-1-'));
    expect(own.length).toBeGreaterThan(0);
    expect(own.every(({ trips }) => trips[0].runsThrough)).toBe(true);
  }
});

test('split measure shares the buses with a shorter course', () => {
  const found = proposals(splitMeasure, measure('ABCD', ...[1, 2, 3, 4].map(spare)));
  for (const solution of found) expect(solution.flatMap(busesOf)).toHaveLength(4);
  expect(found.some((solution) => solution.length === 2 && solution.some((one) => callsOf(one).length < 4))).toBe(true);
});

test('close measure leaves the other, mostly with all the buses', () => {
  const found = proposals(closeMeasure, shuttle('AB'), measure('CD', spare(3)));
  expect([found.every(({ length }) => length === 1), found.some(([one]) => busesOf(one).length === 3)]).toEqual([true, true]);
});

test('cross measures joins two that meet', () => {
  expect([...courses(proposals(crossMeasures, shuttle('AB'), measure('BCD', spare(3))))]).toContainEqual(
    expect.stringMatching(/^(ABCD|DCBA)$/),
  );
});

test('retime measure spaces standing orders anew, and leaves others alone', () => {
  const [bunched] = asStanding([{ ...shuttle('AD'), orders: [1, 2].flatMap((n) => measure('AD', spare(n)).orders) }]);
  const startsOf = ({ orders }) => orders.flatMap(({ trips }) => trips.map(({ start, way }) => `${way} ${start}`));
  const [[retimed]] = proposals(retimeMeasure, bunched);
  expect(new Set(startsOf(bunched)).size).toBe(startsOf(bunched).length / 2);
  expect(new Set(startsOf(retimed)).size).toBe(startsOf(retimed).length);
  expect(retimeMeasure.propose(evaluate(retimed), toolkit)).toBeUndefined();
});

test('a perturbation opens a measure that pays', () => {
  const opened = withMeasureOpened(toolkit, search.evaluator, evaluate());
  expect([opened.solution.length, opened.score > evaluate().score]).toEqual([1, true]);
});

test('a redesign sends the buses where the riders go', () => {
  const { toolkit, search, evaluate, measure, spare } = workbench(modelOf({ limits: { extraBuses: 3, busesTold: 3 } }));
  const astray = evaluate(measure('PQ', spare(1), spare(2), spare(3)));
  const { solution, won } = withMeasuresRedesigned(toolkit, search.evaluator, astray, 5);
  expect(solution.flatMap(busesOf).sort()).toEqual(['spare-1', 'spare-2', 'spare-3']);
  expect(solution.map(callsOf).join()).toMatch(/A.*D|D.*A/);
  expect(won).toBeGreaterThan(astray.won + 0.1);
});

test('a redesign gives the evaluator no design twice', () => {
  const start = [model.outlines.outlineOf(measure('PQ', spare(1), spare(2), spare(3)))];
  const designs = redesigned(toolkit, start, 20).map((outlines) =>
    outlines.map(({ itinerary }) => itinerary.sites.map(({ stops }) => stops[0]).join()).join(' '),
  );
  expect(designs.length).toBeGreaterThan(1);
  expect(new Set(designs).size).toBe(designs.length);
});

test('outlines rank courses as the evaluator does', () => {
  const measures = ['PQ', 'AB', 'AD'].map((ids) => measure(ids, spare(1), spare(2), spare(3)));
  const rankedBy = (valueOf) => measures.toSorted((a, b) => valueOf(a) - valueOf(b)).map(callsOf);
  const { outlines } = model;
  expect(rankedBy((one) => outlines.beside([outlines.outlineOf(one)]))).toEqual(rankedBy((one) => evaluate(one).score));
});

test('no chain of operators gives a bus two orders at once, or two measures one course', () => {
  let current = evaluate(shuttle('ABCD'), measure('ZD', pulled(1, 1, 6)));
  for (let step = 0; step < 400; step++) {
    const solution = toolkit.random.pick(OPERATORS).propose(current, toolkit);
    if (!solution?.length) continue;
    const offers = solution.flatMap(({ orders }) => orders.map(({ offer }) => offer));
    expect(offers.some((offer, i) => offers.slice(0, i).some((other) => overlap(offer, other)))).toBe(false);
    expect(new Set(solution.map(({ course }) => course)).size).toBe(solution.length);
    current = evaluate(...solution);
  }
});
