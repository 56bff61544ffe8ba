import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import type { Plan } from '#events';
import { measureName } from '../src/names.js';
import type { Board } from '../src/views.js';
import { expectAccessible, expectText, hasBrowser, openPage, press } from './browser.js';
import { startIncident, type Incident } from './incident.js';

const PATIENCE = { timeout: 60_000 };

/** A trip that a driver runs or misses against the timetable. */
interface Change {
  readonly kind: string;
  readonly tripId: string;
  readonly start: number;
  readonly end: number;
}

function changesOf(plan: Plan | null, bus: string): Change[] {
  const block = plan?.buses.blocks.find(({ id }) => id === bus);
  if (!plan || !block) return [];
  const missed = plan.buses.cancelled.filter((run) => block.usual?.trips.some(({ tripId }) => tripId === run.tripId));
  return [...block.duties.filter(({ kind }) => kind !== 'scheduled'), ...missed.map((run) => ({ ...run, kind: 'missed' }))];
}

/** Works the board through the page, and keeps its own account of what each driver has agreed to. */
class Dispatcher {
  private readonly agreed = new Map<string, Change[]>();
  private readonly lost = new Set<string>();

  constructor(
    private readonly incident: Incident,
    private readonly page: Page,
  ) {}

  async openOrders() {
    const { orders } = (await (await fetch(`${this.incident.consoleUrl}/api/v1/networks/town/orders`)).json()) as Board;
    return orders.filter(({ status }) => status === 'open');
  }

  async answer({ id, bus }: Board['orders'][number], answer: 'accepted' | 'refused') {
    if (answer === 'accepted') this.agreed.set(bus, changesOf(this.incident.plan, bus));
    else this.lose(bus);
    const taken = this.page.waitForResponse(/commands$/);
    await this.page.locator(`#open-calls [data-order="${id}"] .${answer}`).click();
    expect((await taken).status()).toBe(202);
    await this.incident.settle();
  }

  async acceptAll() {
    await this.page.getByRole('tab', { name: 'Dispatch' }).click();
    for (const order of await this.openOrders()) await this.answer(order, 'accepted');
    expect(await this.check('once all is accepted')).toEqual([]);
    const planned = this.incident.plan?.buses.added.filter(({ calls }) => calls[0].departure > this.incident.now) ?? [];
    expect(await this.tripsInFeed('NEW')).toEqual(expect.arrayContaining(planned.map(({ id }) => id)));
  }

  /** This driver will run no added trip. */
  lose(bus: string) {
    this.lost.add(bus);
  }

  async tripsInFeed(...relationships: string[]): Promise<string[]> {
    const trips = (await this.incident.busTripsInFeed()).map(({ trip }) => trip);
    return trips.filter(({ scheduleRelationship }) => relationships.includes(scheduleRelationship)).map(({ tripId }) => tripId);
  }

  /** Holds the feed and the board to the drivers' word, and gives the open orders. */
  async check(step: string) {
    await this.incident.settle();
    await this.checkFeed(step);
    await this.page.mouse.move(0, 0);
    const open = await this.openOrders();
    expect(open.map(({ bus }) => bus).sort(), `the drivers to tell ${step}`).toEqual(this.driversWithNews());
    const shown = () => this.page.locator('#open-calls .sentence').allTextContents();
    await expect.poll(shown, PATIENCE).toEqual(open.map(({ sentence }) => sentence));
    return open;
  }

  private async checkFeed(step: string) {
    const { now } = this.incident;
    const working = [...this.agreed].filter(([bus]) => !this.lost.has(bus)).map(([, changes]) => changes);
    for (const { trip, stopTimeUpdate } of await this.incident.busTripsInFeed()) {
      if (trip.scheduleRelationship !== 'NEW' || stopTimeUpdate.at(-1).arrival.time <= now) continue;
      const drivers = working.filter((changes) => changes.some(({ tripId }) => tripId === trip.tripId));
      expect(drivers.length, `the drivers of ${trip.tripId} ${step}`).toBe(1);
    }
    const missed = working.flat().filter(({ kind, start }) => kind === 'missed' && start > now);
    expect(await this.tripsInFeed('CANCELED', 'DELETED'), `the trips that drivers miss ${step}`).toEqual(
      expect.arrayContaining(missed.map(({ tripId }) => tripId)),
    );
  }

  private driversWithNews(): string[] {
    const { now, plan } = this.incident;
    const lacks = (all: Change[], one: Change) =>
      !all.some(({ tripId, kind, start }) => tripId === one.tripId && kind === one.kind && start === one.start);
    const buses = new Set([...this.agreed.keys(), ...(plan?.buses.blocks ?? []).map(({ id }) => id)]);
    const hasNews = (bus: string) => {
      const [agreed, wanted] = [this.agreed.get(bus) ?? [], changesOf(plan, bus)];
      return (
        agreed.some((each) => each.end > now && lacks(wanted, each)) ||
        wanted.some((each) => each.start > now && lacks(agreed, each))
      );
    };
    return [...buses].filter(hasNews).sort();
  }
}

it.skipIf(!hasBrowser)(
  'lives through an incident, with no trip that has no bus and no call that is not news',
  { timeout: 900_000 },
  async () => {
    const incident = await startIncident();
    const page = await openPage(incident.consoleUrl, { webGl: false });
    const dispatcher = new Dispatcher(incident, page);
    await expectText(page, '#status', 'No outage');

    await incident.close('R C D', 'S Q T');
    const first = await dispatcher.check('after the closure');
    expect(first.length).toBeGreaterThan(3);
    expect(await dispatcher.tripsInFeed('NEW')).toEqual([]);
    await expectText(page, '#glance', new RegExp(`Line R between B and E.*${first.length} drivers to tell`, 's'));
    await expectAccessible(page);

    const refuser = first.findLast(({ vehicle, measureIds }) => vehicle && measureIds.length > 0)!;
    for (const order of first) if (order !== refuser) await dispatcher.answer(order, 'accepted');
    expect(await dispatcher.check('after the first calls')).toEqual([refuser]);
    await dispatcher.answer(refuser, 'refused');
    const replacements = await dispatcher.check('after the refusal');
    expect(replacements.filter(({ kind }) => kind === 'new')).not.toEqual([]);
    await dispatcher.acceptAll();

    await incident.passMinute();
    expect(await dispatcher.check('a minute later')).toEqual([]);
    const dropped = measureName(
      incident.plan!.measures.find(({ stops }) => stops.some(({ id }) => id === 'U'))!,
      incident.plan!.measures,
    );
    await page.getByRole('tab', { name: 'Plan' }).click();
    await press(page, `Drop: ${dropped}`);
    await press(page, 'Drop route');
    await expectText(page, '#plan', `Dropped: ${dropped}`);
    expect((await dispatcher.check('after the edit')).map(({ kind }) => kind)).toContain('stand-down');
    await dispatcher.acceptAll();

    await incident.passMinute();
    await incident.close('R C D E', 'S Q T');
    await dispatcher.check('after the closure grew');
    await expectText(page, '#glance', /Line R between B and F.*of the delay avoided/s);
    expect(incident.plan!.stations).toHaveLength(5);
    await dispatcher.acceptAll();

    const nextStart = (bus: string) =>
      changesOf(incident.plan, bus).find(({ kind, start }) => kind === 'new' && start > incident.now)?.start ?? Infinity;
    const scheduled = incident.plan!.buses.blocks.map(({ id }) => id).filter((id) => !id.startsWith('spare'));
    const [absent] = scheduled.sort((a, b) => nextStart(a) - nextStart(b));
    incident.fleet.failToTurnUp(absent);
    for (let minutes = 0; nextStart(absent) < Infinity; minutes++) {
      expect(minutes, 'the minutes until the bus is missed').toBeLessThan(60);
      await incident.passMinute();
    }
    dispatcher.lose(absent);
    const beforeKill = await dispatcher.check('after a bus failed to turn up');
    expect(beforeKill).not.toEqual([]);
    const feed = await dispatcher.tripsInFeed('NEW');

    await incident.kill();
    await expectText(page, '#status', 'Connection lost');
    await incident.start();
    await expectText(page, '#status', 'Published');
    expect(await dispatcher.check('after the restart')).toEqual(beforeKill);
    expect(await dispatcher.tripsInFeed('NEW')).toEqual(feed);
    await dispatcher.acceptAll();

    await incident.passMinute();
    await incident.close();
    const last = await dispatcher.check('after the line reopened');
    expect(new Set(last.map(({ kind }) => kind))).toEqual(new Set(['stand-down']));
    await expectText(page, '#status', 'No outage');
    await dispatcher.acceptAll();

    await page.getByRole('tab', { name: 'Timeline' }).click();
    await expectText(page, '#timeline', /not on its way.*Dropped “.*refused the order.*drivers accepted their orders/s);
  },
);
