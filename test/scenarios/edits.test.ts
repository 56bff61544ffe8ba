import { describe, expect, test } from 'vitest';
import { at, during } from '#testing/timetable';
import { MINUTE } from '#time';
import { busesOn, called, closed, ordersOf, respond, twoLineTown, unmet } from './respond.js';

const network = await twoLineTown();
const outage = during('08:00', '11:00');
const outages = [closed(network, 'R:C..D', outage), closed(network, 'T:E..F', outage)];
const settings = { limits: { extraBuses: 3 } };
const planAt = (now, request = {}, closures = outages) =>
  respond(network, closures, settings, { now: at(now), window: during(now, '11:00'), ...request });

const inForce = await planAt('08:00');
const accepted = [...ordersOf(inForce).keys()];
const edited = (request, closures?) => planAt('08:30', { previous: inForce, accepted, ...request }, closures);
const AHEAD = { from: at('08:35') };
const othersCalled = (plan, named) => called(inForce, plan, AHEAD).filter((bus) => !named.includes(bus));
const addedFor = ({ buses }, bus, from) =>
  (buses.blocks.find(({ id }) => id === bus)?.duties ?? []).filter(({ kind, end }) => kind === 'new' && end > from);
const [busiest, ...lesser] = inForce.measures;
const pulled = accepted.find((bus) => !bus.startsWith('spare') && addedFor(inForce, bus, at('09:30')).length > 0);

describe('an edit', () => {
  test('that drops a measure stands its buses down and calls no other, and can be undone', async () => {
    const { id } = lesser[0];
    const plan = await edited({ overrides: { droppedMeasures: [id] } });
    expect(othersCalled(plan, busesOn(inForce, id))).toEqual([]);
    const runs = ({ buses }) => buses.added.some((trip) => trip.measureIds.includes(id) && trip.calls[0].departure > at('09:15'));
    expect([runs(inForce), runs(plan)]).toEqual([true, false]);
    expect(plan.baselines.inForce.restored).toBeGreaterThan(plan.outcome.restored);
    expect(runs(await planAt('08:31', { previous: plan }))).toBe(true);
  });

  test('that takes a spare away calls three other buses at the most', async () => {
    const plan = await edited({ overrides: { extraBuses: 2 } });
    expect(addedFor(inForce, 'spare-3', at('09:30'))).not.toEqual([]);
    expect(addedFor(plan, 'spare-3', at('09:30'))).toEqual([]);
    expect(othersCalled(plan, ['spare-3']).length).toBeLessThanOrEqual(3);
  });

  test('that adds spares puts them to work', async () => {
    const plan = await edited({ overrides: { extraBuses: 5 } });
    expect(plan.outcome.extraBuses).toBeGreaterThan(3);
    expect(plan.outcome.restored).toBeGreaterThan(plan.baselines.inForce.restored);
  });

  test('that takes a bus out lets it finish its trip', async () => {
    const plan = await edited({ overrides: { busesOut: [pulled] } });
    expect(addedFor(plan, pulled, at('09:30'))).toEqual([]);
    expect(called(inForce, plan, during('08:30', '08:35'))).toEqual([]);
    expect(othersCalled(plan, [pulled]).length).toBeLessThanOrEqual(3);
  });

  test('that keeps a measure changes no order, and then none of its buses is called when the closure grows', async () => {
    const overrides = { keptMeasures: [busiest.id] };
    expect(othersCalled(await edited({ overrides }), [])).toEqual([]);
    const plan = await edited({ overrides, accepted: [] }, [closed(network, 'R', outage), closed(network, 'T', outage)]);
    expect(called(inForce, plan, AHEAD).filter((bus) => busesOn(inForce, busiest.id).includes(bus))).toEqual([]);
  });

  test('can choose a baseline, whose other orders then stand when a bus is taken out', async () => {
    const plain = await edited({ overrides: { method: 'pulled' } });
    expect(plain.method).toBe('pulled');
    const plan = await planAt('08:31', { previous: plain, overrides: { method: 'pulled', busesOut: ['spare-1'] } });
    expect(called(plain, plan, AHEAD)).toContain('spare-1');
    expect(called(plain, plan, AHEAD).length).toBeLessThanOrEqual(4);
  });
});

test('a driver who refuses stays on the block, even where the order was about to begin, and another bus is sent', async () => {
  const struck = [{ bus: pulled, from: at('08:00') }];
  const plan = await planAt('08:04', { previous: inForce, accepted, struck });
  expect(ordersOf(plan).has(pulled)).toBe(false);
  expect(called(inForce, plan).filter((bus) => bus !== pulled).length).toBeOneOf([1, 2, 3]);
  expect(unmet(plan)).toEqual([]);
});

test('a bus that does not turn up loses the trip that it should be on', async () => {
  const [trip] = addedFor(inForce, 'spare-1', at('08:30'));
  const now = Math.ceil(trip.start / MINUTE + 1) * MINUTE;
  const plan = await edited({ now, struck: [{ bus: 'spare-1', from: trip.start }] });
  expect(plan.buses.added.map(({ id }) => id)).not.toContain(trip.tripId);
  expect(addedFor(plan, 'spare-1', trip.start)).toEqual([]);
});

test('when the closure grows and lasts longer, most accepted orders stand for the next hour, and run on after it', async () => {
  const longer = during('08:00', '13:00');
  const plan = await edited({ window: during('08:30', '13:00') }, [
    closed(network, 'R:B..D', longer),
    closed(network, 'T:E..F', longer),
  ]);
  const changed = called(inForce, plan, during('08:35', '09:35')).filter((bus) => accepted.includes(bus));
  expect(changed.length).toBeLessThanOrEqual(accepted.length / 3);
  expect(ordersOf(plan, during('12:00', '13:00')).size).toBeGreaterThanOrEqual(0.6 * accepted.length);
  expect(unmet(plan)).toEqual([]);
});

test('when the closure grows past the end of the only shuttle, its drivers are called, though all have accepted', async () => {
  const fewBuses = { limits: { extraBuses: 6, busesTold: 6 } };
  const request = (now) => ({ now: at(now), window: during(now, '11:00') });
  const previous = await respond(network, closed(network, 'R:D', outage), fewBuses, request('08:00'));
  const drivers = [...ordersOf(previous).keys()];
  const grown = closed(network, 'R:B..D', outage);
  const { outcome, baselines } = await respond(network, grown, fewBuses, { ...request('08:20'), previous, accepted: drivers });
  expect(outcome.restored).toBeGreaterThan(baselines.inForce.restored + 0.15);
});

describe('live buses', () => {
  const { timetable } = network;
  const runsOf = (isIt) => timetable.runsDuring(during('07:55', '08:05')).filter(isIt);
  const reportOf = (run, facts) => ({ feed: run.trip.feed, tripId: run.trip.id, start: run.start, ...facts });
  const { usual } = inForce.buses.blocks.find(({ id }) => id === pulled);
  const isOwn = ({ trip }) => usual.trips.some(({ tripId }) => tripId === trip.id);

  test.each(['cancelled', 'missing'])('a %s bus gets no order', async (status) => {
    const plan = await planAt('08:00', { live: runsOf(isOwn).map((run) => reportOf(run, { status })) });
    expect(ordersOf(plan).has(pulled)).toBe(false);
    expect(ordersOf(plan).size).toBeGreaterThan(3);
  });

  test('a line that reports a full bus is not thinned', async () => {
    const { routeId } = inForce.buses.cancelled.find(({ replacedBy }) => !replacedBy);
    const [run] = runsOf(({ pattern }) => timetable.routes[pattern.route].id === routeId);
    const plan = await planAt('08:00', { live: [reportOf(run, { isFull: true })] });
    expect(plan.buses.cancelled.filter((each) => each.routeId === routeId)).toEqual([]);
  });

  test('late buses start their new work later', async () => {
    const firstWork = ({ buses }) =>
      Math.min(
        ...buses.blocks
          .filter(({ id }) => !id.startsWith('spare'))
          .map(({ id }) => addedFor({ buses }, id, 0)[0]?.start ?? Infinity),
      );
    const late = await planAt('08:00', { live: runsOf(() => true).map((run) => reportOf(run, { delay: 40 * MINUTE })) });
    expect(firstWork(inForce)).toBeLessThan(at('08:30'));
    expect(firstWork(late)).toBeGreaterThanOrEqual(at('08:35'));
    expect(firstWork(late)).toBeLessThan(at('11:00'));
  });
});
