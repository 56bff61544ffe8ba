import { describe, expect, it } from 'vitest';
import { BusTracker, Throttle, type LiveBuses } from '#live-buses';
import { decodeAlerts } from '#realtime';
import { at, DATE, FEED, network, stopOf } from '#testing/timetable';
import { SimulatedFleet } from '#town';
import { planOf, runRef } from '../../publishing/test/support.js';
import { feedOf, journey, report, SOURCE, watch } from './support.js';

const timetable = await network(`
  rail R every 10:  A 0, B 4
  bus  1 every 10:  X 0, Y 10, Z 25
  bus  2 every 10:  P 0, Q 25
  bus  3 at 08:00 one-way:  K 0, L 5-15, M 20, L 25, K 30
`);
const [X, Y] = ['X', 'Y'].map((id) => stopOf(timetable, id));
const factsOf = ({ trips }: LiveBuses, id: string) => trips.find(({ tripId }) => tripId === id);

function hearing(entities: object[], now = at('08:12')) {
  const tracker = new BusTracker(timetable);
  tracker.hearPositions(SOURCE, feedOf(now, entities), now);
  tracker.hearUpdates(SOURCE, feedOf(now, entities), now);
  return tracker.update(now);
}

describe('a trip of the timetable', () => {
  it('has its vehicle, and a delay from where that is', () => {
    expect(hearing([report('7', Y, '1-0-0800'), report('train', stopOf(timetable, 'A'), 'R-0-0810')]).trips).toEqual([
      { feed: FEED, tripId: '1-0-0800', start: at('08:00'), vehicle: '7', delay: 120 },
    ]);
  });

  it('is found by its route, direction and start, and has a delay from a stop alone', () => {
    const trip = { routeId: '1', directionId: 0, startTime: '08:00:00', startDate: DATE };
    expect(factsOf(hearing([report('7', undefined, undefined, { trip, stopId: 'Y' })]), '1-0-0800')?.delay).toBe(120);
  });

  it('takes the delay of a trip update, at the next stop, over that of a position', () => {
    const stopTimeUpdate = [
      { stopId: 'X', departure: { time: at('08:01') } },
      { stopId: 'Z', arrival: { time: at('08:31') } },
    ];
    const update = { id: 'u', tripUpdate: { trip: { tripId: '1-0-0800' }, stopTimeUpdate } };
    expect(factsOf(hearing([report('7', Y, '1-0-0800'), update]), '1-0-0800')).toMatchObject({ vehicle: '7', delay: 360 });
  });

  it('loses no time at a timed stop, on a route that passes it twice, or after its end', () => {
    const place = journey(timetable, 'K 08:02, L 08:07, L 08:17, M 08:22, L 08:27, K 08:32');
    const until = watch(timetable, '07:58', (time) => [report('7', place(time), '3-0-0800')]);
    expect(['07:59', '08:14', '08:26', '08:45'].map((time) => factsOf(until(time), '3-0-0800')?.delay)).toEqual([
      0, 120, 120, 120,
    ]);
  });

  it('stays full once its bus has been', () => {
    const place = journey(timetable, 'X 08:00, Y 08:10');
    const load = (time: number) => ({ occupancyStatus: time === at('08:02') ? 'FULL' : 'FEW_SEATS_AVAILABLE' });
    const until = watch(timetable, '08:00', (time) => [report('7', place(time), '1-0-0800', load(time))]);
    expect(['08:01', '08:05'].map((time) => factsOf(until(time), '1-0-0800')?.isFull)).toEqual([undefined, true]);
  });

  it('names its vehicle by the label only where that is a fleet number', () => {
    const labelled = (id: string, label: string, tripId: string) => report(id, X, tripId, { vehicle: { id, label } });
    const { trips } = hearing([
      labelled('a', '412', '1-0-0750'),
      labelled('b', 'Town Centre', '1-0-0800'),
      labelled('c', '1', '1-0-0810'),
      labelled('d', '1', '1-0-0820'),
    ]);
    expect(trips.map(({ vehicle }) => vehicle)).toEqual(['412', 'b', 'c', 'd']);
  });

  it('is cancelled by the agency until its source falls silent, but not by an echo of our own plan', () => {
    const cancel = (tripId: string) => ({ id: tripId, tripUpdate: { trip: { tripId, scheduleRelationship: 'CANCELED' } } });
    const tracker = new BusTracker(timetable);
    tracker.follow(planOf({ cancelled: [runRef(timetable, '1-0-0900')] }).buses);
    tracker.hearUpdates(SOURCE, feedOf(at('08:00'), ['1-0-0900', '1-0-1000', 'R-0-0900'].map(cancel)), at('08:00'));
    expect(tracker.update(at('08:01')).trips).toEqual([
      { feed: FEED, tripId: '1-0-1000', start: at('10:00'), status: 'cancelled' },
    ]);
    expect(tracker.update(at('08:06')).trips).toEqual([]);
  });
});

describe('a missing trip', () => {
  const missingAfter = (end: string, isReported: (tripId: string) => boolean, plan = planOf({})) => {
    const fleet = new SimulatedFleet(timetable);
    const entitiesAt = (time: number) => fleet.reportsAt(time).filter(({ vehicle }) => isReported(vehicle!.trip?.tripId ?? ''));
    const { trips } = watch(timetable, '07:55', entitiesAt, plan)(end);
    return trips.filter(({ status }) => status === 'missing').map(({ tripId }) => tripId);
  };
  const allBut = (id: string) => (tripId: string) => tripId !== id;

  it('is one that is well overdue while the others report', () => {
    expect([missingAfter('08:08', allBut('1-0-0800')), missingAfter('08:13', allBut('1-0-0800'))]).toEqual([[], ['1-0-0800']]);
  });

  it('is not one whose bus may be among the late ones', () => {
    const fleet = new SimulatedFleet(timetable);
    const late = (time: number) =>
      fleet.reportsAt(time - 900).map(({ id, vehicle }) => ({ id, vehicle: { ...vehicle, timestamp: time } }));
    const until = watch(timetable, '07:55', (time) => late(time).filter(({ vehicle }) => vehicle.trip?.tripId !== '1-0-0800'));
    const missing = (time: string) => until(time).trips.flatMap(({ tripId, status }) => (status ? tripId : []));
    expect(missing('08:14')).toEqual([]);
  });

  it('is not one that our plan has taken the bus from', () => {
    expect(missingAfter('08:13', allBut('1-0-0800'), planOf({ cancelled: [runRef(timetable, '1-0-0800')] }))).toEqual([]);
  });

  it('is not inferred for a line that the feed leaves out, or where half the fleet does not report', () => {
    expect(missingAfter('08:13', (tripId) => !tripId.startsWith('2-'))).toEqual([]);
    expect(missingAfter('08:13', (tripId) => tripId.includes('-0-'))).toEqual([]);
  });
});

describe('a source of positions', () => {
  const fleet = new SimulatedFleet(timetable);

  it('shows no life when it repeats its vehicles with new timestamps, and counts for nothing while it is silent', () => {
    const tracker = new BusTracker(timetable);
    const frozen = fleet.reportsAt(at('08:00'));
    const repeat = (time: number) => frozen.map(({ id, vehicle }) => ({ id, vehicle: { ...vehicle, timestamp: time } }));
    const hear = (time: string) => tracker.hearPositions(SOURCE, feedOf(at(time), repeat(at(time))), at(time));
    expect([hear('08:00'), hear('08:01')]).toEqual([true, false]);
    expect(tracker.update(at('08:01')).trips.length).toBeGreaterThan(5);
    tracker.silence(SOURCE.name);
    expect([hear('08:02'), tracker.update(at('08:02')).trips]).toEqual([false, []]);
    expect(tracker.hearPositions(SOURCE, decodeAlerts(fleet.feedAt(at('08:03'))), at('08:03'))).toBe(true);
    expect(tracker.update(at('08:03')).trips.length).toBeGreaterThan(5);
  });

  it('may be empty at night, but not by day', () => {
    const isAlive = (time: string) => new BusTracker(timetable).hearPositions(SOURCE, feedOf(at(time), []), at(time));
    expect([isAlive('03:00'), isAlive('08:00')]).toEqual([true, false]);
  });
});

describe('the throttle', () => {
  const trip = { feed: FEED, tripId: 't', start: 0 };
  const before: LiveBuses = { trips: [trip], ordered: [{ bus: 'b', tripId: 'n' }], positions: [] };
  const waitFor = (news: Partial<LiveBuses>, written = before) => {
    const throttle = new Throttle();
    throttle.wrote(written, 0);
    return [0, 10, 30, 60, 120].find((now) => throttle.isDue({ ...written, ...news }, now));
  };

  it('lets through at once what cannot wait, and the rest by how much it matters', () => {
    expect(waitFor({ ordered: [{ bus: 'b', tripId: 'n', isAstray: true }] })).toBe(0);
    expect(waitFor({ trips: [], ordered: [] })).toBe(0);
    expect(waitFor({ ordered: [{ bus: 'b', tripId: 'n', delay: 30 }] })).toBe(10);
    expect(waitFor({ trips: [{ ...trip, status: 'cancelled' }] })).toBe(30);
    expect(waitFor({ trips: [{ ...trip, delay: 60 }] })).toBe(60);
  });

  it('repeats unchanged news, but not that there is none', () => {
    expect([waitFor({}), waitFor({}, { trips: [], ordered: [], positions: [] })]).toEqual([120, undefined]);
  });
});
