import { beforeEach, describe, expect, it } from 'vitest';
import { at } from '#testing/timetable';
import { outage, ScriptedSearch, startPlanner } from './support.js';

let search: ScriptedSearch;
beforeEach(() => void (search = new ScriptedSearch()));
const manual = { planning: { approval: 'manual' } };

describe('with manual approval', () => {
  it('a plan is held until it is approved, and withdrawn without asking', async () => {
    const { close, command, proposals, plan, stages, told, last } = await startPlanner(manual);
    await close(outage('A'));
    const { held, heldUntil } = proposals();
    expect([stages(), told(), heldUntil]).toEqual([[], ['approval-needed'], at('08:04')]);

    await command({ type: 'approve-plan', planId: held!.id }, 'yes');
    expect([plan(), proposals().held, search.requests.length]).toEqual([held, null, 1]);
    expect(last('notifications')).toMatchObject({ kind: 'plan-published', commandId: 'yes', planId: held!.id });
    await close();
    expect(stages()).toEqual(['final', 'withdrawn', null]);
  });

  it('a held plan whose buses have left is made afresh without asking again, and the old one is refused', async () => {
    const { close, command, proposals, setTime, stages, told } = await startPlanner(manual);
    await close(outage('A'));
    const stale = proposals().held!;
    await setTime(at('08:05'));
    await command({ type: 'approve-plan', planId: stale.id });
    expect([proposals().held?.madeAt, stages(), told()]).toEqual([at('08:05'), [], ['approval-needed', 'command-refused']]);
  });

  it('a plan for other outages is refused', async () => {
    const { close, command, proposals, stages, told } = await startPlanner(manual);
    await close(outage('A'));
    const old = proposals().held!;
    await close(outage('B'));
    await command({ type: 'approve-plan', planId: old.id });
    expect([stages(), told()]).toEqual([[], ['approval-needed', 'approval-needed', 'command-refused']]);
  });

  it('a closure that comes back under the same id is asked about again', async () => {
    const { close, told, system } = await startPlanner(manual);
    await close(outage('A'));
    expect(await system.metrics.render()).toContain('stopgap_plan_held{network="town"} 1');
    await close();
    expect(await system.metrics.render()).toContain('stopgap_plan_held{network="town"} 0');
    await close(outage('A'));
    expect(told()).toEqual(['approval-needed', 'approval-needed']);
  });

  it('a held plan survives a restart', async () => {
    const first = await startPlanner(manual);
    await first.close(outage('A'));
    await first.system.stop();
    const { command, plan } = await startPlanner({ ...manual, dataDir: first.dataDir });
    await command({ type: 'approve-plan', planId: first.proposals().held!.id });
    expect([plan(), search.requests.length]).toEqual([first.proposals().held, 1]);
  });
});

describe('a preview', () => {
  const fiveSpares = { type: 'preview-plan', overrides: { extraBuses: 5 } } as const;

  it('publishes nothing; once approved, its limits hold until the outages end', async () => {
    const { close, command, proposals, plan, setTime, stages } = await startPlanner();
    await close(outage('A'));
    await command(fiveSpares);
    expect([stages(), proposals().preview?.plan?.extraBusesAllowed]).toEqual([['first', 'final'], 5]);

    await command({ type: 'approve-plan', planId: proposals().preview!.plan!.id });
    await setTime(at('10:00'));
    expect([plan(), proposals()]).toMatchObject([{ madeAt: at('10:00'), extraBusesAllowed: 5 }, { preview: null }]);
    await close(outage('later', '20:00', '23:00'));
    expect([plan(), proposals().overrides]).toEqual([
      expect.objectContaining({ outageIds: ['later'], extraBusesAllowed: 0 }),
      {},
    ]);
  });

  it('keeps its limits when the outage is back after a short absence, and not after a long one', async () => {
    const { close, command, proposals, plan, setTime } = await startPlanner();
    await close(outage('A'));
    await command(fiveSpares);
    await command({ type: 'approve-plan', planId: proposals().preview!.plan!.id });
    const sparesAfterAbsence = async (until: string) => {
      await close();
      await setTime(at(until));
      await close(outage('A'));
      return plan()?.extraBusesAllowed;
    };
    expect([await sparesAfterAbsence('08:03'), await sparesAfterAbsence('08:30')]).toEqual([5, 0]);
  });

  it('cannot be approved once its buses have left', async () => {
    const { close, command, proposals, setTime, last } = await startPlanner();
    await close(outage('A'));
    await command(fiveSpares);
    await setTime(at('08:10'));
    await command({ type: 'approve-plan', planId: proposals().preview!.plan!.id });
    expect(last('notifications')).toMatchObject({
      kind: 'command-refused',
      message: expect.stringContaining('Preview it again'),
    });
  });

  it('shows its own failure, and is refused when nothing is closed', async () => {
    const { close, command, proposals, told } = await startPlanner();
    await command(fiveSpares);
    expect(told()).toEqual(['command-refused']);
    await close(outage('A'));
    search.beforeFinal = () => Promise.reject(new Error('no route 99'));
    await command(fiveSpares);
    expect(proposals()).toMatchObject({ status: 'idle', preview: { plan: null, error: 'no route 99' } });
  });
});

describe('a proposed closure', () => {
  const proposed = { id: 'p', extent: 'line' as const, routeIds: ['R'], closedStations: ['A'], cuts: [], title: 'A' };
  const asked = outage('A', '08:00', undefined, { extent: 'unknown', closedStations: [], proposed });

  it('has its plan ready, and made afresh when it lapses; it goes out with no search once the closure is confirmed', async () => {
    const { close, proposals, plan, setTime, stages } = await startPlanner();
    await close(asked);
    await setTime(at('08:10'));
    const ready = proposals().ready![0].plan!;
    expect([ready.madeAt, plan(), search.requests.length]).toEqual([at('08:10'), undefined, 2]);
    await close(outage('A'));
    expect([plan()?.id, stages(), search.requests.length, proposals().ready]).toEqual([ready.id, ['final'], 2, undefined]);
  });

  it.each(['before', 'after'])('needs no further approval, with the command %s the word of the detector', async (order) => {
    const { close, command, proposals, plan } = await startPlanner({ planning: { approval: 'manual' } });
    await close(asked);
    const planId = proposals().ready![0].plan!.id;
    if (order === 'after') await close(outage('A'));
    await command({ type: 'confirm-outage', outageId: 'A', planId });
    if (order === 'before') expect(plan()).toBeUndefined();
    await close(outage('A'));
    expect(plan()?.id).toBe(planId);
  });

  it('holds its plan where trains confirm it and plans need approval', async () => {
    const { close, proposals, plan, told } = await startPlanner({ planning: { approval: 'manual' } });
    await close(asked);
    await close(outage('A'));
    expect([plan(), proposals().held?.outageIds, told()]).toEqual([undefined, ['A'], ['approval-needed']]);
  });
});

describe('a withdrawal', () => {
  it('says that it waits while the network cannot be loaded', async () => {
    const { close, command, events, plan } = await startPlanner();
    await close(outage('A'));
    (await search.start.mock.results[0].value).isAlive = false;
    search.start.mockRejectedValue(new Error('city.osm.pbf is missing'));
    await command({ type: 'withdraw-plan' }, 'stop');
    expect(plan()?.stage).toBe('final');
    expect(events('notifications').find(({ commandId }) => commandId === 'stop')?.message).toMatch(/stays in the feeds until/);
  });

  it('stops automatic publishing until a plan is approved', async () => {
    const { close, command, proposals, stages, told } = await startPlanner();
    await close(outage('A'));
    await command({ type: 'withdraw-plan' });
    expect([stages().at(-1), proposals().status, told().at(-1)]).toEqual([null, 'paused', 'plan-withdrawn']);
    await close(outage('A'), outage('B'));
    expect([stages().at(-1), told().at(-1)]).toEqual([null, 'approval-needed']);

    await command({ type: 'approve-plan', planId: proposals().held!.id });
    expect([stages().at(-1), proposals().status]).toEqual(['final', 'idle']);
  });

  it('lasts through a restart and ends with the outage, and a second delivery of it does nothing', async () => {
    const first = await startPlanner();
    await first.close(outage('A'));
    await first.command({ type: 'withdraw-plan' }, 'once');
    await first.system.stop();

    const { close, command, proposals, plan } = await startPlanner({ dataDir: first.dataDir });
    expect([plan(), proposals().status]).toEqual([null, 'paused']);
    await close();
    await close(outage('B'));
    await command({ type: 'withdraw-plan' }, 'once');
    expect([plan()?.stage, proposals().status]).toEqual(['final', 'idle']);
  });
});
