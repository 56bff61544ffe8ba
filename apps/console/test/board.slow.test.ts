import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import type { Outcome, Plan } from '#events';
import { measureName } from '../src/names.js';
import { columnsOf, expectAccessible, expectText, hasBrowser, openPage, press } from './browser.js';
import { makeTown, NOW, order, startConsole, TOKENS, VIEWER } from './harness.js';

const town = await makeTown();
const made = await town.makePlan();
const PATIENCE = { timeout: 60_000 };

function outcome(delayAvoided: number, affected = 1000): Outcome {
  const riders = {
    affected,
    delayHoursWithNoPlan: 500,
    delayHours: 500 * (1 - delayAvoided),
    helped: 640,
    harmed: 12,
    leftBehind: 0,
  };
  return { ...made.outcome, delayAvoided, riders };
}

const plan: Plan = {
  ...made,
  method: 'search',
  outcome: outcome(0.86),
  baselines: { nothing: outcome(0), pulled: outcome(0.4), paper: outcome(0.2) },
};
const calls = [
  order('7', { vehicle: '4711', sayBy: NOW - 120 }),
  order('8', { kind: 'stand-down', sayBy: NOW + 120 }),
  order('spare-1', { line: undefined }),
];

async function startWithBoard(options: Parameters<typeof openPage>[1] = {}, environment = {}, fragment = '') {
  const app = await startConsole(town, {}, environment);
  await app.reportHealthy();
  await app.setOutages(town.outage);
  await app.setPlan(plan);
  await app.setOrders(plan, ...calls);
  const page = await openPage(app.url + fragment, { webGl: false, ...options });
  await expectText(page, '#board-headline', '3 drivers to tell, 1 overdue');
  const expectActions = (...actions: object[]) =>
    expect.poll(async () => (await app.commands()).map(({ action }) => action), PATIENCE).toEqual(actions);
  return { app, page, expectActions };
}

const answer = (bus: string, given: string) => ({ type: 'answer-order', orderId: `order-${bus}`, answer: given });
const expectRows = (page: Page, ...names: string[]) =>
  expect.poll(() => page.locator('#open-calls .address b').allInnerTexts(), PATIENCE).toEqual(names);

describe.skipIf(!hasBrowser)('the dispatch board', () => {
  it('is worked by keyboard, and folds answered orders away', async () => {
    const { app, page, expectActions } = await startWithBoard();
    await expectText(
      page,
      '#open-calls',
      /Say by\s+07:58\s+2 min overdue\s+Bus 4711.*line 1 · block 7 · Town Transit\s+Take 7 on to B\./s,
    );
    await expectText(page, '#open-calls', /08:02\s+in 2 min\s+Block 8\s+Stand down.*Spare bus 1/s);
    await expectAccessible(page);

    await page.getByRole('button', { name: '1 call overdue' }).focus();
    for (const key of ['Enter', 'Tab', 'Tab', 'Tab', 'Enter', 'Enter']) await page.keyboard.press(key);
    await expectActions(answer('7', 'accepted'));
    await expectText(page, '#open-calls', 'Sending…');
    await app.setOrders(plan, calls[1], calls[2], { ...calls[0], status: 'accepted' });
    await expectRows(page, 'Block 8', 'Spare bus 1');
    await expectText(page, '#answered', /^Answered: 1 accepted$/);

    // The first Enter lands on the next row, and answers nothing.
    for (const key of ['Enter', 'ArrowDown', 'Tab', 'Tab', 'Space']) await page.keyboard.press(key);
    await expectActions(answer('7', 'accepted'), answer('spare-1', 'refused'));
    const { id } = (await app.commands())[1];
    await app.notify({ kind: 'command-refused', message: 'Too late.', commandId: id });
    await expectText(page, '#notice', 'Too late');
    await expectText(page, '#open-calls', /in 10 min\s+Spare bus 1/);
  });

  it('keeps every button in its place under a mouse, and sorts when asked', async () => {
    const { app, page } = await startWithBoard();
    const last = page.getByRole('button', { name: 'Accepted: Spare bus 1' });
    await page.getByRole('button', { name: 'Accepted: Bus 4711' }).click();
    const place = await last.boundingBox();
    await app.setOrders(plan, order('9', { sayBy: NOW }), calls[2], { ...calls[0], status: 'accepted' });
    await expectRows(page, 'Bus 4711', 'Block 8', 'Spare bus 1', 'Block 9');
    await expectText(page, '#open-calls', /Accepted\s+Bus 4711.*Called off\s+Block 8/s);
    expect(await last.boundingBox()).toEqual(place);
    await expectAccessible(page);
    await page.getByRole('button', { name: '1 more urgent call below' }).click();
    await expectRows(page, 'Block 9', 'Spare bus 1');
  });

  it('fits a thumb, and takes no tap on a row that has just moved', async () => {
    const { app, page, expectActions } = await startWithBoard({ isPhone: true });
    await page.getByRole('button', { name: '1 call overdue' }).tap();
    const first = page.locator('#open-calls .accepted').first();
    await first.tap({ trial: true });
    const { x, y, height } = (await first.boundingBox())!;
    expect(height).toBeGreaterThanOrEqual(44);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);
    await expectAccessible(page);

    // What a tap would hit is noted in the same moment as the change, however busy the machine is.
    await page.evaluate(
      ([left, top]) => {
        const note = () => (document.body.dataset.hit ??= document.elementFromPoint(left, top)!.tagName);
        new MutationObserver(note).observe(document.getElementById('open-calls')!, { childList: true });
      },
      [x + 20, y + 20],
    );
    await app.setOrders(plan, { ...calls[0], id: 'order-9', bus: '9', vehicle: '9' }, ...calls);
    await expectRows(page, 'Bus 9', 'Bus 4711', 'Block 8', 'Spare bus 1');
    expect(await page.locator('body').getAttribute('data-hit')).toBe('DIV');
    await first.tap();
    await expectActions(answer('9', 'accepted'));
  });

  it('lets a viewer read and print, and offers no answer and no edit', async () => {
    const { page } = await startWithBoard({}, TOKENS, `/#token=${VIEWER}`);
    expect(await page.locator('button', { hasText: /Accepted|Refused|Take a bus|Drop|Keep|spares|Run/ }).count()).toBe(0);
    const [sheet] = await Promise.all([page.waitForEvent('popup'), press(page, 'Print orders')]);
    await sheet.locator('section').first().waitFor();
    await sheet.emulateMedia({ media: 'print' });
    const breaks = await sheet.locator('section').evaluateAll((all) => all.map((each) => getComputedStyle(each).breakBefore));
    expect(breaks.filter((each) => each === 'page').length).toBeGreaterThanOrEqual(plan.outcome.busesTold!);
  });

  it('moves the ordered buses on the map', async () => {
    const { app, page } = await startWithBoard({ webGl: true });
    const moveTo = ({ lat, lon }: { lat: number; lon: number }) =>
      app.setLiveBuses({ positions: [{ bus: '7', vehicle: '4711', lat, lon, at: NOW }] });
    const column = async () => (await columnsOf(page, 0xff4d7900)).at(0) ?? NaN;
    const [west, east] = plan.stations.map(({ station }) => station).sort((a, b) => a.lon - b.lon);
    await moveTo(west);
    await expectText(page, '#legend', 'Bus with an order');
    await expect.poll(column, PATIENCE).toBeGreaterThan(0);
    const before = await column();
    await moveTo(east);
    await expect.poll(column, PATIENCE).toBeGreaterThan(before + 50);
  });
});

describe.skipIf(!hasBrowser)('the plan', () => {
  it('turns each small edit, and its undoing, into a command', async () => {
    const { app, page, expectActions } = await startWithBoard();
    const [measure] = plan.measures;
    const confirm = async (verb: string) => {
      await press(page, verb);
      await page.locator('dialog').waitFor({ state: 'detached' });
    };
    await app.setProposals({ overrides: { busesOut: ['spare-4'] } });
    await press(page, 'Take a bus out');
    await page.locator('dialog select').selectOption({ label: 'Bus 4711, line 1' });
    await expectAccessible(page);
    await confirm('Take out');
    await page.getByRole('tab', { name: 'Plan' }).click();
    await expectAccessible(page);
    await press(page, `Keep: ${measureName(measure, plan.measures)}`);
    await expect.poll(async () => (await app.commands()).length, PATIENCE).toBe(2);
    await press(page, `Drop: ${measureName(measure, plan.measures)}`);
    await confirm('Drop route');
    await press(page, 'Change spares');
    await page.getByRole('spinbutton').fill('3');
    await confirm('Change');
    await press(page, 'Run instead: Shuttle with buses from quiet lines');
    await confirm('Run instead');
    await press(page, 'Undo: Taken out: Spare bus 4');
    await confirm('Undo edit');
    await expectActions(
      ...[
        { busesOut: ['spare-4', '7'] },
        { keptMeasures: [measure.id] },
        { droppedMeasures: [measure.id] },
        { extraBuses: 3 },
        { method: 'pulled' },
        { busesOut: [] },
      ].map((overrides) => ({ type: 'edit-plan', overrides })),
    );
  });

  it('leads with people, and counts whole buses in plain words', async () => {
    const { page } = await startWithBoard();
    await expectText(page, '#glance', /1,000 riders.*500 hours of delay with no plan.*86% of the delay.*3 drivers to tell/s);
    await page.getByRole('tab', { name: 'Plan' }).click();
    await expectText(
      page,
      '#plan .section >> nth=0',
      /affected\s+1,000.*no plan\s+500.*this plan\s+70.*Helped.*640.*Harmed.*12/s,
    );
    const buses = await page.locator('table:has-text("Wins back") td:nth-child(3)').allInnerTexts();
    expect(buses).toEqual(plan.measures.map(() => expect.stringMatching(/^[1-9]\d*$/)));
    expect(await page.locator('#plan').innerText()).not.toMatch(/paper|method|\d\.\d+ bus/i);
  });

  it('drops the old figures when the closure grows, and holds a held plan against the plan in force on the new one', async () => {
    const { app, page } = await startWithBoard();
    await app.setOutages(town.outageOf({ routeId: 'R', fromStationId: 'B', toStationId: 'D' }));
    await app.setProposals({ status: 'planning', isPlanOutdated: true });
    await expectText(page, '#glance', /3 stations closed.*Being measured again.*Being measured again/s);
    expect(await page.locator('#glance, #plan').allTextContents()).not.toContainEqual(expect.stringMatching(/86%|1,000/));

    const held = {
      ...plan,
      id: 'held',
      outcome: outcome(0.72, 2000),
      baselines: { nothing: outcome(0), inForce: outcome(0.55, 2000) },
    };
    await app.setProposals({ held, heldUntil: NOW + 240, isPlanOutdated: true });
    await expectText(page, '#status', /Approval needed.*Approve by 08:04/s);
    await expectText(page, '#glance', /2,000 riders.*55% of the delay avoided/s);
    await press(page, 'Review held plan');
    await expectText(page, '#glance', /72% of the delay avoided.*The plan in force: 55%/s);
    await expectText(page, '.comparison', /This plan.*72%.*Plan in force.*55%/s);
    expect(await page.locator('main').innerText()).not.toContain('86%');

    await page.getByRole('tab', { name: 'Dispatch' }).click();
    await expectText(
      page,
      '#board',
      new RegExp(`If approved, ${plan.outcome.busesTold} drivers? to tell.*Do not call these yet`, 's'),
    );
    expect(await page.getByRole('button', { name: 'Accepted' }).count()).toBe(0);
    await expectAccessible(page);
  });

  it('shows a phone every outage in full', async () => {
    const { app, page } = await startWithBoard({ isPhone: true });
    const titles = ['Line R between Central West End Station and Union Station', 'Line S between Schluthfeld and Graffenstaden'];
    await app.setOutages(...titles.map((title) => ({ ...town.outage, id: title, title })));
    for (const title of titles) {
      const line = page.locator('#glance p', { hasText: title });
      expect(await line.evaluate((node) => node.scrollHeight - node.clientHeight)).toBe(0);
    }
  });
});
