import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { scratchDir } from '#testing/processes';
import { at } from '#testing/timetable';
import { clockOf, outage, ScriptedSearch, startPlanner } from './support.js';

const soon = { timeout: 30_000 };
let search: ScriptedSearch;
beforeEach(() => void (search = new ScriptedSearch()));
const windows = () => search.requests.map(({ window }) => `${clockOf(window.from)}-${clockOf(window.until)}`);

describe('an outage', () => {
  it('gets a first plan and then the final one, asked for on a whole minute', async () => {
    const { close, stages, told, proposals, last, system } = await startPlanner({ now: at('08:00') + 20 });
    await close(outage('A'));
    expect([stages(), told(), windows()]).toEqual([['first', 'final'], ['plan-published', 'plan-published'], ['08:01-12:01']]);
    expect([proposals().status, last('plans')?.heardAtMs]).toEqual(['idle', 7]);
    expect(await system.metrics.render()).toContain('stopgap_plan_restored_ratio{network="town"} 0.25');
  });

  it('is not planned again for a repeat, for the passing of time, or for a change beyond the window', async () => {
    const { close, setTime } = await startPlanner();
    await close(outage('A'));
    await setTime(at('09:00'));
    await close(outage('A', '08:00', '20:00', { headline: 'New words' }), outage('B', '22:00', '23:00'));
    expect(search.requests).toHaveLength(1);
  });

  it('is planned together with the others, from the plan in force', async () => {
    const { close, plan, setTime } = await startPlanner();
    await close(outage('A'));
    const before = plan();
    await setTime(at('08:30'));
    await close(outage('A'), outage('B'));
    expect([plan()?.outageIds, search.requests[1].previous]).toEqual([['A', 'B'], before]);
  });

  it('cancels the search for the outage before it', async () => {
    const { announce, close, plan, stages } = await startPlanner();
    search.holdUntilCancelled();
    await announce(outage('A'));
    await expect.poll(stages, soon).toEqual(['first']);
    search.beforeFinal = () => {};
    await close(outage('B'));
    expect([stages(), plan()?.outageIds]).toEqual([['first', 'first', 'final'], ['B']]);
  });

  it('moves no bus if it is short or of unknown extent, and the proposals say why', async () => {
    const { close, stages, proposals } = await startPlanner();
    await close(outage('A', '08:00', '08:20'), outage('B', '08:00', undefined, { extent: 'unknown' }));
    expect([stages(), proposals().detail]).toEqual([[], expect.stringContaining('30 minutes')]);
  });

  it('is rolled forward two hours before its plan runs out, unless it ends by then', async () => {
    const { close, setTime, last } = await startPlanner();
    await close(outage('A', '08:00', '13:00'));
    for (const time of ['09:59', '10:00', '12:30']) await setTime(at(time));
    expect(windows()).toEqual(['08:00-12:00', '10:00-14:00']);
    expect([search.requests[1].previous?.stage, last('plans')?.heardAtMs]).toEqual(['final', undefined]);
  });

  it('is published ahead if it is planned, and gives way to one that comes sooner', async () => {
    const { close } = await startPlanner();
    await close(outage('later', '20:00', '23:00'));
    await close(outage('later', '20:00', '23:00'), outage('now', '08:00', '09:00'));
    expect([windows(), search.requests[1].previous]).toEqual([['20:00-00:00', '08:00-12:00'], undefined]);
  });

  it('leaves the trips under way when it ends, and no plan once they have finished', async () => {
    const { close, setTime, stages, told } = await startPlanner();
    await close(outage('A'));
    await setTime(at('08:10'));
    await close();
    await setTime(at('08:34'));
    expect([stages().at(-1), told().at(-1)]).toEqual(['withdrawn', 'plan-withdrawn']);
    await setTime(at('08:35'));
    expect(stages()).toEqual(['first', 'final', 'withdrawn', null]);
  });
});

describe('after a restart', () => {
  async function stopAfterFirstPlan() {
    const first = await startPlanner();
    search.holdUntilCancelled();
    await first.announce(outage('A'));
    await expect.poll(first.stages, soon).toEqual(['first']);
    await first.system.stop();
    search.beforeFinal = () => {};
    return first;
  }

  it('an answered outage is neither planned nor announced again', async () => {
    const first = await startPlanner();
    await first.close(outage('A'));
    await first.system.stop();
    const second = await startPlanner({ dataDir: first.dataDir, now: at('08:30') });
    expect([search.requests.length, second.told()]).toEqual([1, first.told()]);
  });

  it('a search that was cut short is repeated exactly', async () => {
    const { dataDir } = await stopAfterFirstPlan();
    const { stages } = await startPlanner({ dataDir, now: at('08:03') });
    expect([stages(), search.requests[1]]).toEqual([['first', 'final'], search.requests[0]]);
  });

  it("a search starts from the first plan once that plan's buses have set out", async () => {
    const { dataDir } = await stopAfterFirstPlan();
    await startPlanner({ dataDir, now: at('08:10') });
    expect(search.requests[1]).toMatchObject({ now: at('08:10'), previous: { stage: 'first' } });
  });

  it('other planning settings plan the outage again', async () => {
    const first = await startPlanner();
    await first.close(outage('A'));
    await first.system.stop();
    await startPlanner({ dataDir: first.dataDir, planning: { limits: { extraBuses: 3 } } });
    expect(search.requests).toHaveLength(2);
  });
});

describe('when planning goes wrong', () => {
  it('the plan in force stays, the operator is told once, and it tries until it works', async () => {
    const { close, plan, proposals, told } = await startPlanner();
    await close(outage('A'));
    const before = plan();
    search.beforeFinal = vi.fn().mockRejectedValueOnce(new Error('no memory')).mockRejectedValueOnce(new Error('no memory'));
    await close(outage('A'), outage('B'));
    expect([plan(), proposals()]).toMatchObject([before, { status: 'failed', detail: 'Planning failed: no memory.' }]);
    await expect.poll(() => [plan()?.outageIds, proposals().status], soon).toEqual([['A', 'B'], 'idle']);
    expect(told().filter((kind) => kind === 'planning-failed')).toHaveLength(1);
  });

  it('a search that overruns publishes its best plan so far, and says so', async () => {
    const { close, stages, told } = await startPlanner();
    search.overran = true;
    await close(outage('A'));
    expect([stages(), told()]).toEqual([['first', 'final'], expect.arrayContaining(['planning-overran'])]);
  });

  it("a final plan that comes after the first plan's buses have left is made again from them", async () => {
    const { close, clock, stages } = await startPlanner();
    search.beforeFinal = () => clock.set(at('08:20'));
    await close(outage('A'));
    expect([stages(), search.requests[1].previous?.stage]).toEqual([['first', 'final'], 'first']);
  });

  it('a standby that could not take over does not start', async () => {
    const { dataDir } = await startPlanner();
    search.start.mockRejectedValueOnce(new Error('town.zip is missing'));
    await expect(startPlanner({ dataDir })).rejects.toThrow('town.zip is missing');
  });

  it('a thread that has died is replaced', async () => {
    const { close, plan } = await startPlanner();
    const thread = await search.start.mock.results[0].value;
    search.beforeFinal = vi.fn().mockImplementationOnce(() => {
      thread.isAlive = false;
      throw new Error('The planning thread has stopped.');
    });
    await close(outage('A'));
    await expect.poll(() => plan()?.stage, soon).toBe('final');
    expect(search.start).toHaveBeenCalledTimes(2);
  });
});

it('a new timetable plans the open outages again, and a broken one changes nothing', async () => {
  const gtfs = join(scratchDir(), 'town.zip');
  writeFileSync(gtfs, 'first');
  const { close, told } = await startPlanner({ inputs: { gtfs: [gtfs] }, watchSeconds: 0.05 });
  await close(outage('A'));
  search.start.mockRejectedValueOnce(new Error('stops.txt is missing'));
  appendFileSync(gtfs, 'broken');
  await expect.poll(told, soon).toContain('network-rejected');
  expect(search.requests).toHaveLength(1);

  search.fingerprint = 'second';
  appendFileSync(gtfs, 'mended');
  await expect.poll(() => search.requests.length, soon).toBe(2);
});
