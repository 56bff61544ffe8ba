import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkPlan } from '#checker';
import { groupsOf } from '#collections';
import { RunningTimes } from '#running-times';
import { planningSchema } from '#settings';
import { at, during } from '#testing/timetable';
import { HOUR, MINUTE } from '#time';
import { closed, plannerOf, twoLineTown } from './respond.js';

/** Bus 1 has long layovers, and some drivers of bus 2 go home at nine. */
const network = await twoLineTown(`
  rail R every 5: A 0, B 4, C 8, D 12
  bus 1 every 20: Z 0, Y 11, X 22
  bus 2 every 8: P 0, Q 10, S 20
  bus 2 every 8 from 06:04 until 08:45: P 0, Q 10`);
const NOTICE = 5 * MINUTE;

const steps = fc.array(
  fc.record({
    minutesLater: fc.integer({ min: 1, max: 50 }),
    closures: fc.subarray(['R:C..D', 'R:B', 'T']),
    hours: fc.constantFrom(1, 1.5, 4),
    extraBuses: fc.constantFrom(0, 0, 1, 3),
    method: fc.constantFrom('search', 'search', 'search', 'pulled', 'paper'),
    edit: fc.constantFrom(undefined, undefined, 'droppedMeasures', 'keptMeasures', 'busesOut'),
  }),
  { minLength: 3, maxLength: 4, size: 'max' },
);

/** Each change of a plan with its bus, and with the time from which it is past changing. */
function changesOf({ buses }) {
  const busOf = (holds) => buses.blocks.find(holds);
  const ownerOf = (ref) => busOf(({ usual }) => usual.trips.some(({ tripId }) => tripId === ref.tripId));
  const startOf = (id) => buses.added.find((trip) => trip.id === id)?.calls[0].departure ?? Infinity;
  return [
    ...buses.added.map((item) => ({
      list: 'added',
      item,
      start: startOf(item.id),
      bus: busOf(({ duties }) => duties.some(({ tripId }) => tripId === item.id)),
    })),
    ...buses.cancelled.map((item) => ({
      list: 'cancelled',
      item,
      start: Math.min(item.start, startOf(item.replacedBy)),
      bus: ownerOf(item),
    })),
    ...buses.retimed.map((item) => ({ list: 'retimed', item, start: item.start, bus: ownerOf(item) })),
  ];
}

/** The day as it is really run: of each plan, what leaves before the next one can change it. */
function dayOf(plans) {
  const run = plans.flatMap((plan, i) =>
    changesOf(plan).filter(({ start }) => start >= plan.madeAt + NOTICE && start < (plans[i + 1]?.madeAt ?? Infinity) + NOTICE),
  );
  const listOf = (list) => run.filter((change) => change.list === list).map(({ item }) => item);
  const blocks = groupsOf(run, ({ bus }) => bus.id).map((own) => ({
    ...own[0].bus,
    duties: own
      .filter(({ list }) => list === 'added')
      .map(({ item, start }) => ({ kind: 'new', tripId: item.id, start, deadhead: 0 })),
  }));
  return { added: listOf('added'), cancelled: listOf('cancelled'), retimed: listOf('retimed'), blocks };
}

test('after any outages, replans, edits and withdrawals, every trip has one bus that can make it, and every bus is back on its block', async () => {
  const planner = plannerOf(network, { search: { effort: 0.01 } });
  const { bus, limits } = planningSchema.parse({});
  let addedTrips = 0;
  await fc.assert(
    fc.asyncProperty(steps, async (all) => {
      const plans = [];
      let now = at('07:00');
      for (const [i, { minutesLater, hours, extraBuses, edit }] of all.entries()) {
        // An edit keeps the closures and the method of the step before it.
        const { closures, method } = all.findLast((step, k) => k === 0 || (k <= i && !step.edit));
        now += minutesLater * MINUTE;
        const outages = closures.map((closure) => closed(network, closure, { from: at('07:00'), until: now + hours * HOUR }));
        const previous = plans.at(-1);
        const named = (edit === 'busesOut' ? previous?.buses.blocks : previous?.measures) ?? [];
        const request = {
          outages,
          window: { from: now, until: now + 1.5 * HOUR },
          now,
          previous,
          method,
          overrides: { extraBuses, ...(edit && { [edit]: named.slice(0, 1).map(({ id }) => id) }) },
        };
        plans.push(previous && outages.length === 0 ? planner.withdraw(previous, now) : (await planner.plan(request)).plan);
        const imminent = (plan) =>
          changesOf(plan)
            .filter(({ start }) => start >= now && start < now + NOTICE)
            .map(({ item, bus: { id } }) => [item, id]);
        expect(imminent(plans.at(-1))).toEqual(previous ? imminent(previous) : []);
      }
      const buses = dayOf(plans);
      addedTrips += buses.added.length;
      const results = { worstTileChange: 0, ridersAffected: 0, leftBehind: 0, leftBehindPerHour: 0 };
      const unmet = checkPlan({
        times: new RunningTimes(network, bus),
        limits,
        buses,
        from: 0,
        spans: [during('07:00', '18:00')],
        closedStations: [],
        ...results,
      });
      expect(unmet.filter(({ limit }) => limit === 'structure')).toEqual([]);
      expect(planner.withdraw(plans.at(-1), at('18:00')).buses.blocks).toEqual([]);
    }),
    { numRuns: Number(process.env.RUNS ?? 5), endOnFailure: true },
  );
  planner.close();
  expect(addedTrips).toBeGreaterThan(20);
});
