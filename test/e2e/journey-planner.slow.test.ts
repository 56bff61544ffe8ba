import { expect, it } from 'vitest';
import { DetectorModule } from '#apps/detector';
import { PlannerModule } from '#apps/planner';
import { PublisherModule } from '#apps/publisher';
import { feedPaths } from '#publishing';
import { alert, asProtobuf, feedOf } from '#testing/alerts';
import { findOtp, type Leg } from '#testing/otp';
import { scratchDir } from '#testing/processes';
import { startTestSystem } from '#testing/system';
import { HOUR, MINUTE, parseTime } from '#time';
import { generateTown, writeTown } from '#town';

const startOtp = await findOtp();
const POLLING = { timeout: 180_000, interval: 500 };

it.skipIf(!startOtp)(
  'OpenTripPlanner leaves a closed line for a bus of the plan, and goes back to the train: for a whole line, then for a cut segment',
  { timeout: 1_200_000 },
  async () => {
    const town = await writeTown(generateTown({ date: '20260915' }), scratchDir());
    const { railRouteId: line, stations } = town;
    const ids = stations.map(({ id }) => id);
    const network = {
      id: 'demo',
      inputs: town.inputs,
      alerts: { emptyFeedGraceSeconds: 0 },
      planning: { search: { effort: 0.05 } },
    };
    const { system, clock, send, setTime, last, events } = await startTestSystem(
      [DetectorModule, PlannerModule, PublisherModule],
      { networks: [network] },
      { now: parseTime('2026-09-15T07:00', town.timeZone)! },
    );
    const otp = await startOtp!({
      gtfs: town.inputs.gtfs[0],
      osm: town.inputs.osm!,
      dates: ['2026-09-14', '2026-09-17'],
      tripUpdatesUrl: system.urls.publisher + feedPaths.tripUpdates('demo', 'gtfs'),
      alertsUrl: system.urls.publisher + feedPaths.alerts('demo', 'gtfs'),
    });
    const sendAlerts = (alerts: object[]) => send('alerts', 'demo', asProtobuf(feedOf(alerts, { timestamp: clock.now() })));
    const isTrain = (leg: Leg) => leg.stations.every((id) => ids.includes(id)) && leg.tripId.includes(line);

    /** Closes these stations, or with none the whole line, checks the journeys, and reopens. */
    async function closeAndReopen(closed: typeof stations, checkMore: (travelAt: number) => Promise<void>) {
      const travelAt = clock.now() + 90 * MINUTE;
      const usualJourneys = () => otp.journeys(stations[2], stations[7], travelAt);
      const before = await usualJourneys();
      expect(before[0].map(isTrain)).toEqual([true]);

      const selectors = closed.length > 0 ? closed.map(({ id }) => `${line}/${id}`) : [line];
      await sendAlerts([alert(selectors, { periods: [[clock.now(), clock.now() + 4 * HOUR]] })]);
      const plan = last('plans')!.plan!;
      expect(plan.stage).toBe('final');
      expect(plan.measures).not.toEqual([]);
      const ridesNewBus = (leg: Leg) => leg.realtimeState === 'ADDED' && plan.buses.added.some(({ id }) => id === leg.tripId);
      const shut = closed.length > 0 ? closed : stations;
      const destinations = [stations[0], stations[8], ...plan.measures.slice(0, 2).map(({ stops }) => stops[0])];
      const ridesFromShut = async () => {
        const found = [];
        for (const from of shut) for (const to of destinations) found.push(...(await otp.journeys(from, to, travelAt)));
        return found;
      };
      await expect.poll(async () => (await ridesFromShut()).some(([first]) => ridesNewBus(first)), POLLING).toBe(true);

      const across = [
        await otp.journeys(stations[0], stations[8], travelAt),
        await otp.journeys(stations[8], stations[0], travelAt),
      ];
      const trains = [...(await ridesFromShut()), ...across.flat()].flat().filter(isTrain);
      const [firstShut, lastShut] = [shut[0], shut[shut.length - 1]].map(({ id }) => ids.indexOf(id));
      for (const train of trains) {
        const positions = train.stations.map((id) => ids.indexOf(id));
        expect(Math.max(...positions) < firstShut || Math.min(...positions) > lastShut, JSON.stringify(train)).toBe(true);
      }
      await checkMore(travelAt);

      await setTime(clock.now() + MINUTE);
      await sendAlerts([]);
      await expect.poll(usualJourneys, POLLING).toEqual(before);
      // The trains come back a moment before the plan is withdrawn, and a poll can fall between the two.
      await expect.poll(async () => (await ridesFromShut()).flat().filter(ridesNewBus), POLLING).toEqual([]);
    }

    await closeAndReopen([], async (travelAt) => {
      const alertsShown = async () =>
        (await otp.journeys(stations[2], stations[7], travelAt)).flat().flatMap((leg) => leg.alerts);
      await expect.poll(alertsShown, POLLING).toContainEqual(expect.stringMatching(/^Bus .* is extended to|^Shuttle bus/));
    });

    await setTime(clock.now() + 3 * HOUR);
    await closeAndReopen(stations.slice(2, 4), async (travelAt) => {
      // Past the cut, one direction is a scheduled train that skips stops, and the other is a new trip.
      const states = async (from: number, to: number) =>
        (await otp.journeys(stations[from], stations[to], travelAt))[0].map((leg) => [isTrain(leg), leg.realtimeState]);
      expect(await states(5, 8)).toEqual([[true, 'ADDED']]);
      expect(await states(8, 5)).toEqual([[true, expect.stringMatching(/UPDATED|MODIFIED/)]]);
    });

    expect(events('notifications').filter(({ severity }) => severity === 'error')).toEqual([]);
    // It drops an update that it cannot apply with no more than a line in its log.
    const applied = [...otp.process.stdout.matchAll(/(\d+) of (\d+) update messages were applied/g)];
    expect(applied.some(([, , total]) => Number(total) > 0)).toBe(true);
    expect(applied.filter(([, done, total]) => done !== total).map(String)).toEqual([]);
  },
);
