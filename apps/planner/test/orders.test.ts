import { throwError } from 'rxjs';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Interrupted, TopicClient } from '#service';
import { at, FEED } from '#testing/timetable';
import { onShuttle, planWith } from '../../../libs/dispatch/test/support.js';
import { BUSES, inIncident, manual, scriptBuses, search, start } from './incident.js';
import { outage } from './support.js';

beforeEach(scriptBuses);

const astray = { ordered: [{ bus: 'b0', tripId: BUSES[0].added[0].id, vehicle: '412', isAstray: true }] };

describe('the board', () => {
  it('follows the plan in force, takes an acceptance once with no search, and stands that driver down at the end', async () => {
    const { answer, board, orderOf, last, plan, events, close } = await inIncident();
    expect([last('orders')?.planId, board()]).toEqual([plan()!.id, ['b0 new open', 'b1 new open']]);
    await answer('b0', 'accepted', 'once');
    const written = events('orders').length;
    await answer('b0', 'refused', 'once');
    expect(orderOf('b0')).toMatchObject({ status: 'accepted', answeredBy: 'ana', answeredAt: at('08:00') });
    expect([events('orders').length, search.requests.length]).toEqual([written, 1]);
    await close();
    expect([plan(), board()]).toEqual([null, ['b0 stand-down open']]);
  });

  it('keeps a withdrawn plan in force while riders are shown an accepted order', async () => {
    const { answer, plan, close } = await inIncident({ publishing: { waitForAcceptance: true } });
    await answer('b0');
    await close();
    expect(plan()?.stage).toBe('withdrawn');
    await answer('b0');
    expect(plan()).toBeNull();
  });

  it('refuses an answer to an order that it does not have', async () => {
    const { command, messages } = await inIncident();
    await command({ type: 'answer-order', orderId: 'none', answer: 'accepted' });
    expect(messages('command-refused')).toEqual([expect.stringContaining('no longer on the board')]);
  });

  it('tells of overdue orders together, and of each once', async () => {
    const { setTime, messages } = await inIncident();
    for (const time of ['08:19', '08:20', '08:26', '08:30', '08:36']) await setTime(at(time));
    expect(messages('order-overdue')).toEqual([
      '1 order is overdue, with no answer from block b0.',
      '2 orders are overdue, with no answer from block b0 and block b1.',
    ]);
  });
});

describe('an unanswered order whose bus is about to leave when the line reopens', () => {
  async function reopened(options = {}) {
    search.leftOver = { buses: planWith([onShuttle('b0', '08:25', 1)]).buses, window: { from: at('08:00'), until: at('08:45') } };
    const running = await inIncident(options);
    await running.setTime(at('08:17'));
    await running.close();
    return running;
  }

  it('stays open for the one trip that riders still see, and the reminder says why', async () => {
    const { board, orderOf, setTime, messages } = await reopened();
    expect([board(), orderOf('b0').sentence]).toEqual([['b0 new open'], expect.stringContaining('as line 1 to B, then rejoin')]);
    await setTime(at('08:21'));
    expect(messages('order-overdue')).toEqual([expect.stringMatching(/block b0. The plan is withdrawn, but riders still see/)]);
  });

  it('leaves the feed when it is refused, and no other bus is looked for', async () => {
    const { answer, plan, messages } = await reopened();
    await answer('b0', 'refused');
    expect([plan(), search.requests.length]).toEqual([null, 1]);
    expect(messages('order-refused')).toEqual(['Block b0 (line 1) refused its order. Its added trips are withdrawn.']);
  });

  it('leaves the board at once where riders see only accepted orders', async () => {
    const { board } = await reopened({ publishing: { waitForAcceptance: true } });
    expect(board()).toEqual([]);
  });
});

describe('a refusal', () => {
  it('names the bus as the board does', async () => {
    search.contentOf = () => ({ buses: planWith([onShuttle('spare-1', '08:30', 2)]).buses });
    const { answer, messages } = await inIncident();
    await answer('spare-1', 'refused');
    await answer('spare-1');
    expect([...messages('order-refused'), ...messages('command-refused')]).toEqual([
      expect.stringMatching(/^Spare bus 1 refused its order/),
      expect.stringMatching(/^Spare bus 1 has refused that order/),
    ]);
  });

  it('gives the work to another bus, and holds until the incident is over', async () => {
    const { answer, board, plan, setTime, close, messages } = await inIncident();
    const before = plan();
    await answer('b1');
    await setTime(at('08:10'));
    await answer('b0', 'refused');
    const struck = [{ bus: 'b0', from: at('08:20') }];
    expect(search.requests.at(-1)).toMatchObject({ previous: before, struck, accepted: ['b1'], window: { until: at('12:00') } });
    expect(board()).toEqual(['b2 new open', 'b0 new refused', 'b1 new accepted']);
    expect(messages('order-refused')).toEqual([expect.stringMatching(/^Block b0 \(line 1\) refused its order/)]);

    await close(outage('B'));
    expect(search.requests.at(-1)?.struck).toEqual(struck);
    await close();
    await close(outage('C'));
    expect([search.requests.at(-1)?.struck, board()]).toEqual([[], expect.arrayContaining(['b0 new open'])]);
  });

  it('takes the trips out of the plan while the search still runs', async () => {
    const { orderOf, system, buses, plan } = await inIncident();
    search.holdUntilCancelled();
    const action = { type: 'answer-order', orderId: orderOf('b0').id, answer: 'refused' } as const;
    await system.publish('commands', 'town', { version: 1, id: 'no', network: 'town', at: at('08:00'), by: 'ana', action });
    await expect.poll(buses, { timeout: 10_000 }).toEqual(['b1']);
    expect(plan()?.buses.cancelled).toEqual(BUSES[1].cancelled);
  });

  it('takes them out without approval, while the other bus waits for it', async () => {
    const { answer, buses, proposals } = await inIncident(manual);
    await answer('b0', 'refused');
    expect([buses(), proposals().held?.buses.blocks.map(({ id }) => id)]).toEqual([['b1'], ['b1', 'b2']]);
  });
});

describe('live buses', () => {
  it('name the vehicle and reach the next search, but start none', async () => {
    const { report, orderOf, close, setTime } = await inIncident();
    const trips = [{ feed: FEED, tripId: '1-0-0800', start: at('08:00'), vehicle: '412', delay: 240 }];
    await report({ trips });
    expect([orderOf('b0').vehicle, search.requests.length]).toEqual(['412', 1]);
    await close(outage('B'));
    expect(search.requests.at(-1)?.live).toEqual(trips);
    await setTime(at('08:15'));
    await close(outage('C'));
    expect(search.requests.at(-1)?.live).toBeUndefined();
  });

  it('strike a bus that is astray, once and without approval, and its driver is stood down', async () => {
    const { report, answer, buses, board, messages } = await inIncident(manual);
    await answer('b0');
    await report(astray);
    await report(astray);
    expect([buses(), board()]).toEqual([['b1'], ['b0 stand-down open', 'b1 new open']]);
    expect(messages('bus-astray')).toEqual([expect.stringContaining('is not on its way')]);
  });
});

it('the final plan starts from the first one once a driver has accepted an order of it', async () => {
  const { announce, last, plan, answer, stages } = await start();
  search.holdUntilCancelled();
  await announce(outage('A'));
  await expect.poll(() => last('orders')?.orders.length, { timeout: 10_000 }).toBe(2);
  const first = plan();
  search.beforeFinal = () => {};
  await answer('b0');
  expect([stages(), search.requests]).toMatchObject([
    ['first', 'final'],
    [{ previous: undefined }, { previous: first, accepted: ['b0'] }],
  ]);
});

it('the proposals say when the plan in force was made for other closures', async () => {
  const { close, proposals, command } = await inIncident(manual);
  await close(outage('B'));
  expect(proposals().isPlanOutdated).toBe(true);
  await command({ type: 'approve-plan', planId: proposals().held!.id });
  expect(proposals().isPlanOutdated).toBeUndefined();
});

it('a refusal has one effect whichever write the planner dies before', { timeout: 60_000 }, async () => {
  const { emit } = TopicClient.prototype;
  let writesLeft = Infinity;
  const writes = vi.spyOn(TopicClient.prototype, 'emit').mockImplementation(function (this: TopicClient, topic, record) {
    return topic !== 'health' && writesLeft-- <= 0 ? throwError(() => new Interrupted()) : emit.call(this, topic, record);
  });
  onTestFinished(() => writes.mockRestore());
  for (let allowed = 0, hasDied = true; hasDied; allowed++) {
    const first = await inIncident();
    await first.answer('b1');
    const action = { type: 'answer-order', orderId: first.orderOf('b0').id, answer: 'refused' } as const;
    writesLeft = allowed;
    await first.system.publish('commands', 'town', { version: 1, id: 'no', network: 'town', at: at('08:00'), by: 'ana', action });
    await vi.waitUntil(() => writesLeft < 0 || first.board().includes('b2 new open'), { timeout: 10_000, interval: 5 });
    hasDied = writesLeft < 0;
    await first.system.stop();
    writesLeft = Infinity;

    const { command, board, buses, events } = await start({ dataDir: first.dataDir });
    await command(action, 'no');
    expect([board(), buses()], `after ${allowed} writes`).toEqual([
      ['b2 new open', 'b0 new refused', 'b1 new accepted'],
      ['b1', 'b2'],
    ]);
    const warnings = [...first.events('notifications'), ...events('notifications')].filter(({ severity }) => severity !== 'info');
    expect([...new Map(warnings.map(({ id, kind }) => [id, kind])).values()]).toEqual(['order-refused']);
  }
});
