import { expect, test, vi } from 'vitest';
import { assignmentsOf } from '../src/buses/offers.js';
import { shortlistFor } from '../src/buses/shortlist.js';
import { staffedAnew } from '../src/buses/staffing.js';
import { OFFERS } from '../src/parameters.js';
import { busesOf, callsOf, modelOf, workbench } from './support.js';

/** Chooses the buses for some courses, given by their calls. */
function staff(limits, ...courses) {
  const model = modelOf({ limits });
  const bench = workbench(model);
  const outlines = courses.map((ids) => ({ itinerary: model.sites.itineraryOf(bench.measure(ids).course), buses: 3 }));
  return { ...bench, staffed: staffedAnew(bench.toolkit, bench.evaluator, outlines, bench.evaluate()) };
}

test('spare buses are taken before any that would miss a trip', () => {
  const { staffed } = staff({ extraBuses: 2, busesTold: 2 }, 'ABCD');
  expect(staffed.solution.flatMap(busesOf)).toEqual(['spare-1', 'spare-2']);
});

test('most buses go to the course that wins most, and the other gets one', () => {
  const { staffed } = staff({ extraBuses: 5, busesTold: 5 }, 'AD', 'AB');
  const counts = Object.fromEntries(staffed.solution.map((measure) => [callsOf(measure), busesOf(measure).length]));
  expect([counts.AD > counts.AB, counts.AB >= 1]).toEqual([true, true]);
});

test.each([{ busesTold: 3 }, { keepDepartures: 0.85 }, { linesTouched: 1 }])('the buses that are chosen keep %o', (limits) => {
  const [{ staffed }, free] = [staff(limits, 'ABCD'), staff({}, 'ABCD')];
  expect([staffed.excess, staffed.solution.length]).toEqual([0, 1]);
  expect(staffed.won).toBeLessThan(free.staffed.won);
});

test('a bus is worth less in the minutes when its course has others', () => {
  const { toolkit, evaluate, measure, spare } = workbench(modelOf({ limits: { extraBuses: 6 } }));
  const like = evaluate(measure('ABCD', spare(1), spare(2), spare(3)));
  const worthBeside = (solution) =>
    toolkit.offers.marketOf([like.solution[0].course], assignmentsOf(solution), like).courses[0].upTo.at(-1);
  const [few, many] = [like.solution, [measure('ABCD', ...[1, 2, 3, 4, 5, 6].map(spare))]].map(worthBeside);
  expect([many > 0, many < few]).toEqual([true, true]);
});

test('no bid is worth more than its bound', () => {
  const { toolkit, staffed } = staff({ busesTold: 3 }, 'ABCD', 'AD');
  const { offers } = toolkit;
  const courses = staffed.solution.map(({ course }) => course);
  const market = offers.marketOf(courses, assignmentsOf(staffed.solution), staffed);
  const values = offers.spells.map((spell) => offers.bids.bestOf(spell, market).value);
  expect(Math.max(...values)).toBeGreaterThan(0);
  offers.spells.forEach((spell, i) => expect(values[i]).toBeLessThanOrEqual(offers.bids.boundOf(spell, market) + 1e-12));
});

test('where one line may lend, it is the one with most to give', () => {
  const { toolkit, evaluator, staffed } = staff({ linesTouched: 1 }, 'ABCD');
  toolkit.offers.promising = shortlistFor(toolkit, staffed);
  const outlines = staffed.solution.map((measure) => toolkit.model.outlines.outlineOf(measure));
  const lenders = staffedAnew(toolkit, evaluator, outlines, staffed).solution.flatMap(busesOf);
  expect(lenders.filter((name) => name.startsWith('inferred-2-')).length).toBeGreaterThan(2);
});

test('a first guess of too few buses does not have a course take many more than a good one does', () => {
  const countFrom = (buses) => {
    const model = modelOf({ limits: { extraBuses: 150, busesTold: 1000 } });
    const { toolkit, evaluator, evaluate, measure } = workbench(model);
    const itinerary = model.sites.itineraryOf(measure('ABCD').course);
    return staffedAnew(toolkit, evaluator, [{ itinerary, buses }], evaluate()).solution.flatMap(busesOf).length;
  };
  const [few, many] = [1, 16].map(countFrom);
  expect(Math.abs(few - many)).toBeLessThanOrEqual(0.2 * many);
});

test('an outline that promises too much is given fewer buses than it asks for', () => {
  const staffedWith = (shares) => {
    const staffedAt = vi.spyOn(OFFERS, 'staffedAt', 'get').mockReturnValue(shares);
    const factor = vi.spyOn(OFFERS, 'outlineFactor', 'get').mockReturnValue(20);
    const { staffed } = staff({ extraBuses: 60, busesTold: 1000 }, 'ABCD');
    for (const spy of [staffedAt, factor]) spy.mockRestore();
    return staffed;
  };
  const [believed, doubted] = [[1], OFFERS.staffedAt].map(staffedWith);
  expect(doubted.busesTold).toBeLessThan(believed.busesTold);
  expect(doubted.score).toBeGreaterThan(believed.score);
});
