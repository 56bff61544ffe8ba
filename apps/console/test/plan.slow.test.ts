import { describe, expect, it } from 'vitest';
import { measureName } from '../src/names.js';
import { outcome, PATIENCE, plan, startWithBoard, town } from './board-page.js';
import { expectAccessible, expectText, hasBrowser, press } from './browser.js';
import { NOW } from './harness.js';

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
