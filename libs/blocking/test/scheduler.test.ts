import fc from 'fast-check';
import { expect, test } from 'vitest';
import { courseOf, durationOf, firstStop, fleetOf, lastStop, Scheduler, Vehicles } from '#blocking';
import { RunningTimes } from '#running-times';
import { endOf } from '#schedule';
import { planningSchema } from '#settings';
import { at, during, FEED, near, stopOf } from '#testing/timetable';
import { townNetwork } from '#testing/timetable-network';
import { MINUTE } from '#time';

const network = await townNetwork(
  `rail R every 5: A 0, B 3, C 6, D 9
   bus 1 every 10: Z 0, Y 11, X 22`,
  { Z: near('D', 700, 'north') },
);
const { timetable } = network;
const times = new RunningTimes(network, planningSchema.parse({ bus: { speedKmh: 18 } }).bus);
const terms = { now: at('08:00'), frozenUntil: at('08:05'), spareBuses: 8, sparesFrom: at('08:15') };
const spells = fleetOf(times, new Vehicles(timetable).during(during('07:00', '14:00')), terms).buses.flatMap((bus) => bus.spells);
const spares = spells.filter(({ vehicle }) => vehicle.kind === 'spare').map((spell) => ({ spell, first: 0, next: 0 }));
const ofTheLine = spells.filter(({ vehicle }) => vehicle.kind !== 'spare');
const scheduler = new Scheduler(times, [{ from: terms.frozenUntil, until: at('12:00') }]);

function course(ids) {
  const stops = [...ids].map((id) => stopOf(timetable, id).index);
  return courseOf(ids[0] === 'Z' ? 'extension' : 'shuttle', timetable.findRoute(FEED, '1').index, stops, stops.toReversed());
}

/** The minutes between the departures of the way out, from 09:00 to 11:30. */
function headwaysOf(orders) {
  const starts = orders
    .flatMap(({ trips }) => trips.filter(({ way, start }) => way === 0 && start >= at('09:00') && start < at('11:30')))
    .map(({ start }) => start / MINUTE)
    .sort((a, b) => a - b);
  return starts.slice(1).map((start, i) => start - starts[i]);
}

test.each([3, 5, 8])('%i spare buses run at headways within a few minutes of their even share of the round trip', (count) => {
  const line = course('ABCD');
  const even = scheduler.cycleOf(line, at('09:00')) / MINUTE / count;
  const headways = headwaysOf(scheduler.ordersOf(line, spares.slice(0, count)));
  expect(headways.length).toBeGreaterThan(140 / even - 3);
  for (const headway of headways) expect(Math.abs(headway - even)).toBeLessThanOrEqual(3);
});

test('a bus that is added beside a standing order leaves midway between its trips', () => {
  const line = course('ABCD');
  const beside = scheduler.ordersOf(line, spares.slice(0, 1));
  const headways = headwaysOf([...beside, ...scheduler.ordersOf(line, spares.slice(1, 2), { beside })]);
  expect(Math.max(...headways) - Math.min(...headways)).toBeLessThanOrEqual(1);
});

test('a measure that is scheduled like itself keeps its trips', () => {
  const line = course('ABCD');
  const like = scheduler.ordersOf(line, spares.slice(0, 4));
  expect(headwaysOf(scheduler.ordersOf(line, spares.slice(0, 4).toReversed(), { like }))).toEqual(headwaysOf(like));
});

test('whatever the offers, each bus can reach its trips in turn and then its block', () => {
  const stretch = fc.record({ first: fc.nat(5), missed: fc.nat(5) });
  const stretches = fc.array(stretch, { minLength: 1, maxLength: ofTheLine.length });
  let tripCount = 0;
  const property = fc.property(fc.constantFrom('ABCD', 'DB', 'ZD', 'ZDCBA'), stretches, (ids, some) => {
    const offers = some.map(({ first, missed }, i) => ({ spell: ofTheLine[i], first: first + 1, next: first + 1 + missed }));
    for (const { offer, trips } of scheduler.ordersOf(course(ids), offers)) {
      const day = [offer.spell.trips[offer.first - 1], ...trips, offer.spell.trips[offer.next]];
      day.slice(1).forEach((next, i) => {
        const last = day[i];
        const staysOn = (next.runsThrough && next.way === 0) || (last.runsThrough && last.way === 1);
        const layover = staysOn ? times.bus.dwellSeconds : times.recovery(i === 0 ? 0 : durationOf(last));
        expect(endOf(last) + layover + times.deadhead(lastStop(last), firstStop(next), endOf(last))).toBeLessThanOrEqual(
          next.start,
        );
      });
      for (const { start } of trips) expect(scheduler.openAt(start)).toBe(start);
      tripCount += trips.length;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
  expect(tripCount).toBeGreaterThan(300);
});
