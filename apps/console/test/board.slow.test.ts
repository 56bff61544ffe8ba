import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { calls, PATIENCE, plan, startWithBoard } from './board-page.js';
import { columnsOf, expectAccessible, expectText, hasBrowser, press } from './browser.js';
import { NOW, order, TOKENS, VIEWER } from './harness.js';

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
