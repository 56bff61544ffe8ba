import type { Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import type { Plan } from '#events';
import { serve } from '#testing/timetable-archives';
import { at } from '#testing/timetable';
import { percent } from '../page/format.js';
import { expectAccessible, expectText, hasBrowser, openPage, press } from './browser.js';
import { makeTown, NOW, OPERATOR, startConsole, TOKENS, VIEWER } from './harness.js';

const town = await makeTown();
const plan = await town.makePlan();
const unclear = { ...town.outage, extent: 'unknown' as const, closedStations: [], cuts: [], namedStations: ['B', 'C'] };

async function startWithPlan(...options: [settings?: object, environment?: Record<string, string>]) {
  const app = await startConsole(town, ...options);
  await app.reportHealthy();
  await app.setOutages(town.outage);
  await app.setPlan(plan);
  return app;
}

/** Presses Tab until the focus is on the control of that name. */
async function tabTo(page: Page, name: string) {
  for (let presses = 0; presses < 60; presses++) {
    await page.keyboard.press('Tab');
    const label = await page.evaluate(() => document.activeElement!.ariaLabel ?? document.activeElement!.textContent);
    if (label.startsWith(name)) return;
  }
  throw new Error(`Tab never reached "${name}"`);
}

describe.skipIf(!hasBrowser)('the page', () => {
  it('says what is going on in each state, as it changes', async () => {
    const app = await startConsole(town);
    const page = await openPage(app.url, { webGl: false });
    await expectText(page, '#map', 'cannot draw the map');
    await expectText(page, '#status', /No outage.*The detector service is not working/s);
    await app.reportHealthy();
    await expectText(page, '#status', /^No outage\s+Stopgap is listening/);
    await expectAccessible(page);

    await app.setOutages(unclear);
    await expectText(page, '#status', /Extent unknown.*Riders are told nothing/s);
    await app.setOutages(town.outage);
    await app.setProposals({ status: 'planning' });
    await expectText(page, '#status', /Planning.*Trains are cancelled/s);
    await app.setProposals({ status: 'failed', detail: 'The solver ran out of memory' });
    await expectText(page, '#status', /Planning failed\s+The solver ran out of memory\. Trains are cancelled/);
    await app.setProposals({ held: plan });
    await expectText(page, '#status', 'Approval needed');
    await expectText(page, '#glance', /what this plan would do/i);

    await app.setPlan(plan);
    await app.setProposals({});
    await expectText(page, '#status', /Published\s+The plan of 08:00/);
    await expectText(page, '#glance', `${percent(plan.outcome.delayAvoided!)} of the delay avoided`);
    await expectText(page, '.comparison', percent(plan.outcome.restored));
    await expectAccessible(page);
    await app.setProposals({ preview: { commandId: 'c', overrides: { extraBuses: 9 }, plan, validUntil: NOW - 1 } });
    await press(page, 'Preview');
    await expectText(page, '#status', 'This plan with 9 spare buses is too old to approve');
    expect(await page.getByRole('button', { name: 'Approve' }).count()).toBe(0);
    await app.setPlan(null);
    await app.setProposals({ status: 'paused', held: plan });
    await expectText(page, '#status', /Paused.*until a plan is approved/s);
    await expectText(page, '#glance', 'Buses keep their timetable');
    await app.reportHealthy([{ network: 'town', name: 'agency', lastHeardAt: NOW, silent: true }]);
    await expectText(page, '#status', 'The source agency is silent');

    await app.system.stop();
    await expectText(page, '#status', /Connection lost\s+This is how things stood at 08:00:00/);
    expect(await page.getByRole('button', { name: 'Preview another plan' }).count()).toBe(0);
    await startConsole(town, { http: { console: { port: Number(new URL(app.url).port) } } });
    await expectText(page, '#status', 'No outage');
  });

  it('can be worked by keyboard alone', async () => {
    const app = await startWithPlan();
    const page = await openPage(app.url);
    const keys = async (...pressed: string[]) => {
      for (const key of pressed) await page.keyboard.press(key);
    };
    await page.locator('#map[aria-busy=false]').waitFor();
    await expectText(page, '#legend', 'Reach lost');

    const controls = 'button:not([tabindex="-1"]), a, select, canvas, [tabindex="0"]';
    await page.evaluate(() => addEventListener('focusin', ({ target }) => ((target as HTMLElement).dataset.reached = '')));
    await keys(...Array(await page.locator(controls).count()).fill('Tab'));
    expect(await page.locator(`:is(${controls}):not([data-reached]):visible`).allInnerTexts()).toEqual([]);

    await tabTo(page, 'Map');
    await keys('Enter');
    await expectText(page, '#explanation', /Area near.*With this plan/s);
    await tabTo(page, 'Plan');
    await keys('ArrowRight', 'ArrowRight');
    await tabTo(page, 'B');
    await keys('Enter');
    await expectText(page, '#explanation', /B: closed.*Walk to/s);
    await expectAccessible(page);

    await tabTo(page, 'Withdraw plan');
    await keys('Enter', 'Enter');
    await page.locator('dialog').waitFor({ state: 'detached' });
    expect(await app.commands(), 'a stray Enter cancels').toEqual([]);
    await keys('Enter', 'Tab', 'Enter');
    await expectText(page, '#notice', 'Command sent');
    const [command] = await app.commands();
    expect(command.action).toEqual({ type: 'withdraw-plan' });
    await app.notify({ kind: 'command-refused', message: 'Too late.', commandId: command.id });
    await expectText(page, '#notice', /Not done Too late/);
  });

  it('turns each dialog into the command that it describes', async () => {
    const app = await startWithPlan();
    const page = await openPage(app.url, { webGl: false });
    const submit = async (verb: string) => {
      await press(page, verb);
      await page.locator('dialog').waitFor({ state: 'detached' });
      return (await app.commands()).at(-1)?.action;
    };

    await press(page, 'Declare an outage');
    await page.locator('dialog select').first().selectOption({ index: 1 });
    await page.getByLabel('The whole line').check();
    await page.getByLabel('Ends').fill('2026-09-15T07:00');
    await press(page, 'Declare outage');
    await expectText(page, 'dialog', 'has already passed');
    await expectAccessible(page);
    await page.getByLabel('Ends').fill('2026-09-15T10:30');
    expect(await submit('Declare outage')).toEqual({
      type: 'declare-outage',
      closure: { feed: 'town', routeId: 'R' },
      period: { end: at('10:30') },
    });

    await press(page, 'Preview another plan');
    await page.getByRole('spinbutton').fill('7');
    await page.getByRole('checkbox').check();
    expect(await submit('Preview')).toEqual({ type: 'preview-plan', overrides: { extraBuses: 7, protectedRoutes: ['town:1'] } });

    await app.setOutages(unclear);
    await press(page, 'Confirm extent');
    await expectText(page, 'dialog', 'line R closed from B to C, both included');
    expect(await submit('Set extent')).toMatchObject({ outageId: unclear.id, closure: { fromStationId: 'B', toStationId: 'C' } });

    await page.getByRole('tab', { name: 'Outages' }).click();
    await press(page, 'End outage');
    expect(await submit('End outage')).toEqual({ type: 'end-outage', outageId: unclear.id });
  });

  it('asks a stranger for a token, and offers a viewer no command', async () => {
    const app = await startWithPlan({}, TOKENS);
    const page = await openPage(app.url, { webGl: false });
    const signIn = async (token: string) => {
      await page.getByLabel('Token').fill(token);
      await press(page, 'Sign in');
    };
    await signIn('a-guess-0123456789');
    await expectText(page, 'dialog', 'not known');
    expect(await page.locator('#glance').innerText()).toBe('');
    await signIn(VIEWER);
    await expectText(page, '#status', 'Published');
    await expectText(page, 'header', 'wall, view only');
    expect(await page.locator('button', { hasText: /Declare|Withdraw|Preview|Approve|End outage|extent/ }).count()).toBe(0);

    await page.goto('about:blank');
    await page.goto(`${app.url}/#town&token=${OPERATOR}`);
    await page.getByRole('button', { name: 'Withdraw plan' }).waitFor();
    expect(page.url()).toBe(`${app.url}/#town`);
  });

  it('shows markup in an alert or a stop name as text, and runs none of it', async () => {
    const markup = '<img src=x onerror="window.ran=1"><script>window.ran=1</script>';
    const marked = await makeTown({ names: Object.fromEntries([...'ABCDXYZ'].map((id) => [id, id + markup])) });
    const markedPlan: Plan = await marked.makePlan();
    const app = await startConsole(marked, { networks: [{ id: 'town', name: markup, inputs: marked.inputs }] });
    await app.setOutages({ ...marked.outage, headline: `Alert ${markup}` });
    await app.setPlan(markedPlan);
    await app.notify({ message: `Heard ${markup}` });
    const page = await openPage(app.url);

    await expectText(page, '#glance', `B${markup}`);
    for (const [tab, text] of Object.entries({ Timeline: `Heard ${markup}`, Outages: `Alert ${markup}`, Places: `C${markup}` })) {
      await page.getByRole('tab', { name: tab }).click();
      await expectText(page, '[role=tabpanel]:visible', text);
    }
    await press(page, `B${markup}`);
    await expectText(page, '#explanation', `B${markup}: closed`);
    await press(page, 'Declare an outage');
    await page.locator('dialog select').first().selectOption({ index: 1 });
    await expectText(page, 'dialog', `D${markup}`);
    expect(await page.locator('body script, img[src=x]').count()).toBe(0);
    expect(await page.evaluate('window.ran')).toBeUndefined();
  });

  it('draws on a base map, and moves between networks', async () => {
    const asked: string[] = [];
    const mapServer = await serve((request, response) => {
      asked.push(request.url!);
      const sources = { land: { type: 'geojson', data: `${mapServer}/land.json` } };
      const style = { version: 8, sources, layers: [{ id: 'land', type: 'fill', source: 'land' }] };
      response.setHeader('access-control-allow-origin', '*');
      response.end(JSON.stringify(request.url === '/style.json' ? style : { type: 'FeatureCollection', features: [] }));
    });
    const app = await startWithPlan({
      networks: ['city', 'town'].map((id) => ({ id, inputs: town.inputs })),
      console: { baseMap: { style: `${mapServer}/style.json`, attribution: '© The map makers' } },
    });
    const page = await openPage(app.url, { otherOrigins: [mapServer] });
    await expectText(page, '#legend', '© The map makers');
    await expect.poll(() => asked, { timeout: 60_000 }).toContain('/land.json');
    await expectText(page, '#status', 'No outage');
    await page.getByRole('link', { name: 'town 1 outage' }).click();
    await expectText(page, '#status', 'Published');
    await expectText(page, '#legend', 'Closed station');
  });
});
