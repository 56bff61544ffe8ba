import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { DetectorModule } from '#apps/detector';
import { IngestModule } from '#apps/ingest';
import { loadTimetable } from '#schedule';
import { scratchDir } from '#testing/processes';
import { startTestSystem } from '#testing/system';
import { at, near, writeFeed } from '#testing/timetable';
import { SimulatedFleet } from '#town';
import { foreignFeed, newTrip, orderedBlock, planOf, runRef } from '../../../libs/publishing/test/support.js';

const usual = '1-0-0800 1-1-0820';
const gtfs = writeFeed(
  `bus 1 at 08:00 08:20:  X 0, Z 15
   bus 2 every 10:  P 0, Q 25
   bus 3 at 13:00:  S 0, T 10`,
  { Z: near('X', 6000), S: near('Z', 2000), T: near('Z', 6000) },
  { blocks: { one: usual } },
);
const timetable = await loadTimetable([gtfs]);
const shuttle = newTrip('shuttle', '3', 'S 08:22, T 08:32');
const plan = planOf({
  added: [shuttle],
  cancelled: [runRef(timetable, '1-1-0820')],
  blocks: [orderedBlock(timetable, 'one', usual, ['1-0-0800', shuttle])],
});

async function start({ now = '08:12', dataDir = undefined as string | undefined, services = [DetectorModule], ...more } = {}) {
  const settings = { networks: [{ id: 'town', inputs: { gtfs: [gtfs] }, ...more }] };
  const running = await startTestSystem(services, settings, { now: at(now), dataDir });
  const { send, clock, setTime, events } = running;
  const fleet = new SimulatedFleet(timetable);
  fleet.follow(plan);
  return {
    ...running,
    fleet,
    sendPlan: () => send('plans', 'town', { version: 1, network: 'town', at: clock.now(), plan }),
    /** Sends a feed every minute, and leaves the clock at `end`. */
    driveUntil: async (end: string, feedAt = (time: number) => fleet.feedAt(time)) => {
      for (let time = clock.now(); time <= at(end); time += 60) {
        await setTime(time);
        await send('vehicles', 'town', feedAt(time));
      }
    },
    notices: () => events('notifications').map(({ kind, message }) => `${kind}: ${message}`),
  };
}

describe('the detector’s live buses', () => {
  it('name the vehicle of a new plan at once, and follow it across a restart', async () => {
    const first = await start();
    await first.driveUntil('08:13');
    const { vehicle } = first.last('live-buses')!.trips.find(({ tripId }) => tripId === '1-0-0800')!;
    await first.sendPlan();
    expect(first.last('live-buses')).toMatchObject({ ordered: [{ bus: 'one', vehicle }], positions: [{ bus: 'one', vehicle }] });
    await first.driveUntil('08:18');
    await first.system.stop();

    const second = await start({ now: '08:25', dataDir: first.dataDir });
    await second.driveUntil('08:27');
    expect(second.events('live-buses').filter(({ trips }) => trips.length === 0)).toEqual([]);
    expect(second.last('live-buses')!.ordered).toMatchObject([{ vehicle, delay: expect.toSatisfy((delay) => delay <= 120) }]);
  });

  it('find a bus that fails to turn up', async () => {
    const { fleet, sendPlan, driveUntil, last } = await start({ now: '08:15' });
    fleet.failToTurnUp('one');
    await sendPlan();
    await driveUntil('08:29');
    expect(last('live-buses')!.ordered).toMatchObject([{ bus: 'one', tripId: 'shuttle', isAstray: true }]);
  });

  it('are emptied while the feed is frozen, and the operator is told', async () => {
    const { fleet, sendPlan, driveUntil, last, notices } = await start();
    await sendPlan();
    await driveUntil('08:13');
    await driveUntil('08:16', () => fleet.feedAt(at('08:13')));
    expect(last('live-buses')).toMatchObject({ trips: [], ordered: [], positions: [] });
    await driveUntil('08:17');
    expect(last('live-buses')!.ordered).toHaveLength(1);
    expect(notices()).toEqual([
      expect.stringMatching(/^source-silent: The vehicle source "vehicles" has sent nothing usable for 2 minutes\. Its buses/),
      'source-recovered: The vehicle source "vehicles" is heard again.',
    ]);
  });

  it('are not written for a network that has no such feed, and a bad message is set aside', async () => {
    const { send, sendPlan, setTime, events } = await start();
    await sendPlan();
    await send('vehicles', 'town', Buffer.from('<html>502</html>'));
    await setTime(at('09:00'));
    expect(events('dead-letters').map(({ reason }) => reason)).toEqual([expect.stringMatching(/read the positions.*HTML/)]);
    expect(events('live-buses')).toEqual([]);
  });

  it('come from polled positions and trip updates', async () => {
    const [positions, updates] = ['positions.pb', 'updates.pb'].map((name) => join(scratchDir(), name));
    writeFileSync(positions, new SimulatedFleet(timetable).feedAt(at('08:12')));
    const trip = { tripId: '2-0-0900', scheduleRelationship: 'CANCELED' };
    writeFileSync(updates, foreignFeed(at('08:12'), [{ id: 'u', tripUpdate: { trip } }]));
    const { last, events, setTime } = await start({
      services: [IngestModule, DetectorModule],
      vehicles: { sources: [{ name: 'positions', file: positions }] },
      updates: { sources: [{ name: 'updates', file: updates }] },
    });
    await vi.waitFor(() => expect([events('vehicles').length, events('agency-updates').length]).toEqual([1, 1]), {
      timeout: 30_000,
    });
    await setTime(at('08:13'));
    expect(last('live-buses')!.trips).toContainEqual(expect.objectContaining({ tripId: '2-0-0900', status: 'cancelled' }));
    expect(last('live-buses')!.trips).toContainEqual(
      expect.objectContaining({ tripId: '1-0-0800', vehicle: expect.any(String) }),
    );
  });
});
