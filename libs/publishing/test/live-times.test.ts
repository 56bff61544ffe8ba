import { describe, expect, it } from 'vitest';
import type { OrderedTrip } from '#events';
import { Publication, type Profile } from '#publishing';
import { at, during, near, network } from '#testing/timetable';
import { between, closed, decode, defaults, newTrip, orderedBlock, planOf, readAs, runRef } from './support.js';

const timetable = await network(
  `rail R every 10:  A 0, B 4, C 8
   bus  1 at 08:00 one-way:  X 0, Z 10
   bus  2 at 08:40 one-way:  Z 0, X 10
   bus  3 at 13:00 one-way:  b 0, c 5`,
  { b: near('B', 100), c: near('C', 100) },
  { blocks: { one: '1-0-0800 2-0-0840' } },
);
const added = [newTrip('longer', '1', 'X 08:00, Z 08:10, b 08:15'), newTrip('shuttle', '3', 'c 08:20, b 08:25')];
const plan = planOf({
  added,
  cancelled: [{ ...runRef(timetable, '1-0-0800'), replacedBy: 'longer' }],
  blocks: [orderedBlock(timetable, 'one', '1-0-0800 2-0-0840', [added[0]]), orderedBlock(timetable, 'spare-1', '', [added[1]])],
});
const outages = [closed(timetable, 'R:C', between('08:00', '12:00'))];

/** One publication throughout, as in the publisher, so that what it keeps between editions is tested too. */
const publication = new Publication(defaults);
async function feedWith(ordered: OrderedTrip[], { now = '08:05', heard = '' } = {}) {
  const live = { version: 1 as const, network: 'town', at: at(heard || now), trips: [], ordered };
  const { feeds, rejections } = await publication.edition({ timetable, outages, plan, live }, during(now, '09:00'));
  expect(rejections).toEqual([]);
  const buses = (profile: Profile) => feeds[0].tripUpdates[profile]!.filter(({ id }) => !id.includes(':R-'));
  return {
    buses,
    read: (profile: Profile = 'standard') => readAs(buses(profile)),
    alerts: JSON.stringify(decode(feeds[0].alerts)),
  };
}
const late = (delay: number) => [{ bus: 'one', tripId: 'longer', vehicle: '412', vehicleId: 'v-9', delay }];

describe('an added trip whose bus is followed', () => {
  it.each(['standard', 'legacy', 'motis', 'otp'] as const)('has its times and its vehicle in %s', async (profile) => {
    await feedWith(late(60));
    const { buses, read } = await feedWith(late(180));
    expect(read(profile)).toContainEqual(expect.stringMatching(/ 1: X 08:03, Z 08:13, b 08:18$/));
    const { tripUpdate } = decode(buses(profile)).find(({ id }) => id === 'stopgap:new:longer');
    expect(tripUpdate).toMatchObject({ vehicle: { id: 'v-9', label: '412' }, trip: { startTime: '08:00:00' } });
    expect(tripUpdate.stopTimeUpdate[2].arrival.scheduledTime).toBe(profile === 'legacy' ? undefined : at('08:15'));
  });

  it('stays in the feed until it really arrives', async () => {
    expect((await feedWith(late(720), { now: '08:26' })).read()).toEqual([
      'CANCELED 1-0-0800',
      'NEW 1: X 08:12, Z 08:22, b 08:27',
    ]);
    expect((await feedWith([], { now: '08:26' })).read()).toEqual([]);
  });

  it('goes back to the plan’s times when the detector has stopped', async () => {
    expect((await feedWith(late(180), { now: '08:07', heard: '08:01' })).read()).toContain('NEW 1: X 08:00, Z 08:10, b 08:15');
  });

  it('is withdrawn with its advice when the bus is astray, and the trip that it replaced is back', async () => {
    expect((await feedWith([])).alerts).toContain('Shuttle bus 3');
    const { read, alerts } = await feedWith([
      { bus: 'one', tripId: 'longer', isAstray: true },
      { bus: 'spare-1', tripId: 'shuttle', isAstray: true },
    ]);
    expect([read(), read('motis')]).toEqual([[], []]);
    expect(alerts).not.toContain('Shuttle bus 3');
  });

  it('is kept when the bus that went astray is no longer the one that has it', async () => {
    expect((await feedWith([{ bus: 'spare-2', tripId: 'shuttle', isAstray: true }])).read()).toContain('NEW 3: c 08:20, b 08:25');
  });
});
