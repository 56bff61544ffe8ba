import bindings from 'gtfs-realtime-bindings';
import { expect, it } from 'vitest';
import { startCli } from '#testing/processes';
import { formatLocal, MINUTE } from '#time';
import type { NetworkView } from '../src/views.js';
import { bluePixels, expectText, hasBrowser, openPage, press } from './browser.js';

const { FeedMessage, TripDescriptor } = bindings.transit_realtime;
const PATIENCE = { timeout: 60_000, interval: 250 };

it.skipIf(!hasBrowser)(
  'lets a controller declare an outage in the demo, preview spare buses, approve the plan and withdraw it',
  { timeout: 600_000 },
  async () => {
    const demo = startCli('demo --no-outage --approval manual --console-port 0 --feed-port 0'.split(' '));
    const [, address] = await demo.waitFor(/Console +(\S+)\n/);
    const [, feedAddress] = await demo.waitFor(/Trip updates +(\S+)/);
    const network = async () => (await (await fetch(`${address}api/v1/networks/demo`)).json()) as NetworkView;
    const newBusTrips = async () =>
      FeedMessage.decode(new Uint8Array(await (await fetch(feedAddress)).arrayBuffer()))
        .entity.map(({ tripUpdate }) => tripUpdate?.trip)
        .filter((trip) => trip?.scheduleRelationship === TripDescriptor.ScheduleRelationship.NEW && trip.routeId !== 'R1');

    const page = await openPage(address);
    await expectText(page, '#status', 'No outage');
    await page.locator('#map[aria-busy=false]').waitFor();
    expect(await bluePixels(page)).toBe(0);

    // A withdrawal leaves alone the buses that are about to set out. With a start half an hour off, there are none.
    const start = formatLocal(Date.now() / 1000 + 30 * MINUTE, (await network()).timeZone, "yyyy-MM-dd'T'HH:mm");
    await press(page, 'Declare an outage');
    await page.locator('dialog select').first().selectOption({ index: 1 });
    await page.getByLabel('First closed station').selectOption({ index: 6 });
    await page.getByLabel('Last closed station').selectOption({ index: 8 });
    await page.getByLabel('Starts').fill(start);
    await press(page, 'Declare outage');
    await expectText(page, '#status', 'Approval needed');
    await expectText(page, '#glance', /3 stations closed.*bus lines? extended/s);
    await expect.poll(() => bluePixels(page), PATIENCE).toBeGreaterThan(200);
    await page
      .locator('#plan')
      .getByRole('button', { name: / on to / })
      .first()
      .click();
    await expectText(page, '#explanation', /A bus every/);

    await press(page, 'Preview another plan');
    await page.getByRole('spinbutton').fill('5');
    await press(page, 'Preview');
    await expectText(page, '#status', 'This plan with 5 spare buses is not published');
    expect(await newBusTrips()).toEqual([]);

    await press(page, 'Approve');
    await press(page, 'Publish');
    await expectText(page, '#status', 'Published');
    const plan = (await network()).plan!;
    expect(plan.extraBusesAllowed).toBe(5);
    const routesInFeed = async () => (await newBusTrips()).map((trip) => trip!.routeId);
    await expect.poll(routesInFeed, PATIENCE).toEqual(expect.arrayContaining(plan.measures.map(({ route }) => route.routeId)));
    expect((await fetch((await page.getByRole('link', { name: 'Printable page' }).getAttribute('href'))!)).status).toBe(200);

    await press(page, 'Withdraw plan');
    await press(page, 'Withdraw');
    await expectText(page, '#status', 'Paused');
    await expect.poll(newBusTrips, PATIENCE).toEqual([]);
    await expect.poll(() => bluePixels(page), PATIENCE).toBe(0);
    await page.getByRole('tab', { name: 'Timeline' }).click();
    await expectText(page, '#timeline', /Withdrew the plan.*Approved a plan.*preview with 5 spare buses.*Declared an outage/s);
  },
);
