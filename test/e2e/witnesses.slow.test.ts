import bindings from 'gtfs-realtime-bindings';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ConsoleModule } from '#apps/console';
import { DetectorModule } from '#apps/detector';
import { IngestModule } from '#apps/ingest';
import { PlannerModule } from '#apps/planner';
import { PublisherModule } from '#apps/publisher';
import { loadTimetable } from '#schedule';
import { alert, asProtobuf, feedOf, lostTrains } from '#testing/alerts';
import { scratchDir } from '#testing/processes';
import { startTestSystem } from '#testing/system';
import { at, during, near } from '#testing/timetable';
import { writeInputs } from '#testing/timetable-network';
import { expectAccessible, expectText, hasBrowser, openPage, press } from '../../apps/console/test/browser.js';

const soon = { timeout: 40_000, interval: 200 };
const names = { A: 'Airport', B: 'Bridge Street', C: 'Centre', D: 'Docks', X: 'Exchange', Y: 'Yard', Z: 'Zoo' };
const inputs = writeInputs(
  `rail R every 5: A 0, B 6, C 9, D 15
   bus  1 every 6: X 0, Y 6, Z 11`,
  { Z: near('B', 900) },
  { jobs: { A: 2000, C: 3000, D: 5000 }, residents: { B: 4000, X: 900 }, names },
);
const planning = { threads: 1, limits: { extraBuses: 4 }, search: { effort: 0.05 } };

async function newBusTrips(publisherUrl: string) {
  const bytes = await (await fetch(`${publisherUrl}/feeds/town/town/standard/trip-updates.pb`)).arrayBuffer();
  const trips = bindings.transit_realtime.FeedMessage.decode(new Uint8Array(bytes)).entity.map(
    ({ tripUpdate }) => tripUpdate?.trip,
  );
  return trips.filter((trip) => trip?.tripId?.startsWith('stopgap-') && trip.routeId !== 'R').length;
}

it('cancelled trains alone open an outage, get a plan, and end it when they run again', async () => {
  const file = join(scratchDir(), 'trip-updates.pb');
  const write = (entities: object[], time: string) => writeFileSync(file, asProtobuf(feedOf(entities, { timestamp: at(time) })));
  write(lostTrains(await loadTimetable(inputs.gtfs), during('08:00', '11:00')), '08:00');
  const network = { id: 'town', inputs, planning, updates: { sources: [{ name: 'trains', file, pollSeconds: 0.2 }] } };
  const { system, last, events } = await startTestSystem(
    [IngestModule, DetectorModule, PlannerModule, PublisherModule],
    { networks: [network] },
    { now: at('08:00') },
  );

  await expect.poll(() => last('plans')?.plan?.stage, soon).toBe('final');
  expect(last('outages')!.outages).toMatchObject([
    { extent: 'line', status: 'active', alertIds: [], witnesses: ['trip-updates'] },
  ]);
  await expect.poll(() => newBusTrips(system.urls.publisher!), soon).toBeGreaterThan(0);

  write([], '08:01');
  await expect.poll(() => last('outages')!.outages, soon).toEqual([]);
  await expect.poll(() => events('notifications').map(({ kind }) => kind), soon).toContain('plan-withdrawn');
});

it.skipIf(!hasBrowser)('one click confirms a proposal and publishes its plan, though plans need approval', async () => {
  const network = { id: 'town', inputs, planning: { ...planning, approval: 'manual' as const } };
  const { system, last, send } = await startTestSystem(
    [DetectorModule, PlannerModule, PublisherModule, ConsoleModule],
    { networks: [network] },
    { now: at('08:00') },
  );
  const page = await openPage(system.urls.console!);
  const fields = {
    effect: 'UNKNOWN_EFFECT',
    headline: 'Signal fault',
    description: '<p>No trains between <b>Airport</b> and Centre. Use bus 1.</p>',
  };
  await send('alerts', 'town', asProtobuf(feedOf([alert(['R'], fields)])));

  await expectText(
    page,
    '#status',
    /Closure proposed.*Line R between Airport and Centre.*No trains between Airport and Centre.*plan is ready/s,
  );
  await expectText(page, '#legend', 'Track proposed to close');
  await expectAccessible(page);
  const ready = last('proposals')!.ready![0].plan!;
  expect([last('plans'), await newBusTrips(system.urls.publisher!)]).toEqual([undefined, 0]);

  await press(page, 'Confirm and publish');
  await expectText(page, '#status', 'Published');
  expect(last('outages')!.outages).toMatchObject([{ extent: 'segment', closedStations: ['A', 'B'] }]);
  expect(last('plans')!.plan!.id).toBe(ready.id);
  await expect.poll(() => newBusTrips(system.urls.publisher!), soon).toBeGreaterThan(0);
});
