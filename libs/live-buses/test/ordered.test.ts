import { describe, expect, it } from 'vitest';
import type { LiveBuses } from '#live-buses';
import { at, near, network } from '#testing/timetable';
import { newTrip, orderedBlock, planOf, runRef } from '../../publishing/test/support.js';
import { feedOf, journey, report, SOURCE, watch } from './support.js';

const timetable = await network(
  `bus 1 at 08:00 08:20:  X 0, Y 8, Z 15
   bus 2 at 13:00:  S 0, T 5, U 10`,
  { Z: near('X', 6000), Y: near('X', 3000), S: near('Z', 2000), T: near('Z', 4000), U: near('Z', 6000) },
);
const [out, back] = [newTrip('out', '2', 'S 08:22, T 08:27, U 08:32'), newTrip('back', '2', 'U 08:35, T 08:40, S 08:45')];
const usual = '1-0-0800 1-1-0820';
const plan = planOf({
  added: [out, back],
  cancelled: [runRef(timetable, '1-1-0820')],
  blocks: [orderedBlock(timetable, 'one', usual, ['1-0-0800', out, back])],
});

/** The bus drives its last trip on time unless `way` says otherwise, and then names `tripId`. */
function bus(way: string, { tripId = undefined as string | undefined, signsOff = '08:16' } = {}) {
  const place = journey(timetable, way.startsWith('X') ? way : `X 08:00, Y 08:08, Z 08:15, ${way}`);
  return (time: number) => [report('7', place(time), time < at(signsOff) ? '1-0-0800' : tripId)];
}
const following = (entitiesAt: (time: number) => object[], orders = plan) => watch(timetable, '08:05', entitiesAt, orders);
const read = ({ ordered }: LiveBuses) =>
  ordered.map(
    ({ tripId, vehicle, delay, isAstray }) =>
      `${tripId} ${vehicle} ${isAstray ? 'astray' : delay === undefined ? '?' : Math.round(delay / 60)}`,
  );
const AS_ORDERED = 'S 08:20, S 08:22, U 08:32, U 08:35, S 08:45';

describe('an ordered bus', () => {
  it('is followed off its block, and passes on what its layover does not make up', () => {
    const until = following(bus('S 08:20, S 08:27, U 08:37, U 08:38, S 08:48'));
    expect(read(until('08:10'))).toEqual(['out 7 0', 'back 7 0']);
    expect(read(until('08:30'))).toEqual(['out 7 5', 'back 7 2']);
    expect(until('08:42')).toMatchObject({
      ordered: [{ tripId: 'back' }],
      positions: [{ bus: 'one', vehicle: '7', at: at('08:42') }],
    });
    expect(read(until('09:20'))).toEqual([]);
  });

  it('keeps its orders when another bus covers the trip that it dropped', () => {
    const cover = journey(timetable, 'Z 08:20, X 08:35');
    const until = following((time) => [
      ...bus(AS_ORDERED)(time),
      ...(time > at('08:18') ? [report('8', cover(time), '1-1-0820')] : []),
    ]);
    expect(read(until('08:34'))).toEqual(['back 7 0']);
  });

  it('hands them to a vehicle that signs on to the added trip', () => {
    const other = journey(timetable, 'S 08:22, U 08:32');
    const until = following((time) => [
      ...bus('X 08:35')(time),
      ...(time > at('08:18') ? [report('9', other(time), 'out')] : []),
    ]);
    expect(read(until('08:30'))).toEqual(['out 9 0', 'back 9 0']);
  });

  it('is known to the next process, though it names no trip', () => {
    const { memo } = following(bus(AS_ORDERED))('08:24');
    expect(read(watch(timetable, '08:25', bus(AS_ORDERED), plan, memo)('08:28'))).toEqual(['out 7 0', 'back 7 0']);
  });

  it('is not taken for another operator’s bus of the same number', () => {
    const namesake = journey(timetable, 'X 08:00, Y 09:00');
    const until = following((time) => {
      until.tracker.hearPositions({ name: 'other' }, feedOf(time, [report('7', namesake(time))]), time);
      return bus(AS_ORDERED)(time);
    });
    until.tracker.hearPositions(SOURCE, undefined, at('08:04'));
    expect(read(until('08:34'))).toEqual(['back 7 0']);
  });

  it('is found by a trip update where its positions name no trip', () => {
    const until = following(bus(AS_ORDERED, { signsOff: '08:00' }));
    const tripUpdate = { trip: { tripId: '1-0-0800' }, vehicle: { id: '7' }, delay: 0 };
    until.tracker.hearUpdates({ name: 'updates' }, feedOf(at('08:05'), [{ id: 'u', tripUpdate }]), at('08:05'));
    expect(read(until('08:34'))).toEqual(['back 7 0']);
  });

  it('takes the agency’s prediction where there are no positions', () => {
    const { tracker } = following(() => []);
    const tripUpdate = { trip: { tripId: '1-0-0800' }, vehicle: { id: '7' }, delay: 720 };
    tracker.hearUpdates(SOURCE, feedOf(at('08:10'), [{ id: 'u', tripUpdate }]), at('08:10'));
    expect(read(tracker.update(at('08:10')))).toEqual(['out 7 5', 'back 7 2']);
  });
});

describe('a bus is astray', () => {
  it('that keeps to its timetable, once that has lasted', () => {
    const until = following(bus('Z 08:20, X 08:35', { tripId: '1-1-0820' }));
    expect(read(until('08:22'))[0]).toMatch(/^out 7 \d/);
    expect(read(until('08:27'))[0]).toBe('out 7 astray');
  });

  it('that stands elsewhere, and stays so if it turns up after all', () => {
    const until = following(bus('Z 08:30, S 08:34, U 08:44'));
    expect(['08:26', '08:29', '08:38'].map((time) => read(until(time))[0])).toEqual(['out 7 8', 'out 7 astray', 'out 7 astray']);
  });

  it('that turns back where its line used to end', () => {
    const longer = newTrip('longer', '1', 'X 08:00, Y 08:08, Z 08:15, S 08:20');
    const cancelled = [{ ...runRef(timetable, '1-0-0800'), replacedBy: 'longer' }];
    const extended = planOf({ added: [longer], cancelled, blocks: [orderedBlock(timetable, 'one', usual, [longer])] });
    const until = following(bus('Z 08:20, X 08:35', { tripId: '1-1-0820' }), extended);
    expect([read(until('08:19')), read(until('08:28'))]).toEqual([['longer 7 4'], ['longer 7 astray']]);
  });

  it('that has broken down on its trip before, once it cannot make it', () => {
    const until = following(bus('X 08:00, Y 08:08', { signsOff: '10:00' }));
    expect([read(until('08:35'))[0], read(until('08:47'))[0]]).toEqual(['out 7 20', 'out 7 astray']);
  });
});

describe('a bus is not astray', () => {
  const cases: Record<string, (time: number) => object[]> = {
    'that is late on its trip before': bus('X 08:00, Y 08:20, Z 08:35, S 08:40, U 08:50, S 09:00', { signsOff: '08:36' }),
    'that crawls towards its first stop': bus('S 08:42, U 08:52, S 09:02'),
    'that first drives away from it, to turn': bus('Z 08:20, Z-1500 08:24, S 08:33, U 08:43, S 08:53'),
    'that waits at its first stop': bus('S 08:20, S 08:40, U 08:50, S 09:00'),
    'that is stuck on its route': bus('S 08:20, S 08:22, T 08:27, T 08:47, U 08:52, S 09:02'),
    'that is diverted round a stop': bus('S 08:20, S 08:22, T+1800 08:34, U 08:42, S 08:52'),
    'that names the dropped trip while it obeys': bus(AS_ORDERED, { tripId: '1-1-0820' }),
    'that has one wild position': (time) => bus(time === at('08:40') ? 'X 08:16' : AS_ORDERED)(time),
    'that is silent while it is off its block': (time) =>
      time > at('08:16') && time < at('08:55') ? [] : bus('Z 08:50, X 09:10')(time),
    'that leaves its last stop between two reports': (time) =>
      bus('S 08:20, S 08:22, U 08:32, U 08:35, S 08:45, X 09:00')(time - (time % 120)).map((each) => ({
        ...each,
        vehicle: { ...each.vehicle, timestamp: time - (time % 120) },
      })),
  };

  it.each(Object.keys(cases))('%s', (name) => {
    const until = following(cases[name]);
    expect(read(until('08:10'))).toHaveLength(2);
    expect(read(until('09:30')).filter((trip) => trip.includes('astray'))).toEqual([]);
  });

  it('that is a spare which nobody can identify', () => {
    const spare = planOf({ added: [out], blocks: [orderedBlock(timetable, 'spare-1', '', [out])] });
    expect(following(bus('X 08:35'), spare)('09:00').ordered).toEqual([]);
  });
});
