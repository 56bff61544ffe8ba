import { describe, expect, it } from 'vitest';
import { scratchDir } from '#testing/processes';
import { measureName } from '../src/names.js';
import { makeTown, NOW, order, startConsole } from './harness.js';

const town = await makeTown();
const plan = await town.makePlan();
const [measure] = plan.measures;

describe('the dispatch board', () => {
  it('lists the orders, takes an answer, and names the bus on the timeline', async () => {
    const app = await startConsole(town);
    const orders = [order('7', { vehicle: '4711' }), order('8', { status: 'accepted' })];
    await app.setOrders(plan, ...orders);
    expect((await app.call('networks/town/orders')).body).toEqual({ planId: plan.id, orders });
    expect((await app.call('overview')).body.networks[0].needsOperator).toBe(true);

    const action = { type: 'answer-order', orderId: 'order-7', answer: 'refused' };
    expect((await app.command(action)).status).toBe(202);
    expect(await app.commands()).toMatchObject([{ action }]);
    await app.setOrders(null);
    expect((await app.call('networks/town/timeline')).body[0].message).toBe(
      'The driver of bus 4711 on line 1 refused the order.',
    );
  });

  it('gives the calls and the printed orders of a held plan, and puts none on the board', async () => {
    const app = await startConsole(town);
    await app.setProposals({ held: plan });
    const { body } = await app.call(`networks/town/plans/${plan.id}/orders`);
    expect(body.orders).toHaveLength(plan.outcome.busesTold!);
    for (const call of body.orders) expect(call).toMatchObject({ status: 'open', sentence: expect.stringMatching(/\d\d:\d\d/) });
    expect((await app.call(`networks/town/plans/${plan.id}/orders.html`)).body).toMatch(/not approved/i);
    expect((await app.call('networks/town/orders')).body.orders).toEqual([]);
    expect((await app.command({ type: 'answer-order', orderId: body.orders[0].id, answer: 'accepted' })).status).toBe(409);
    for (const part of ['orders', 'orders.html']) expect((await app.call(`networks/town/plans/older/${part}`)).status).toBe(404);
  });

  it('gives the ordered buses that have reported lately', async () => {
    const app = await startConsole(town);
    const position = (bus: string, at: number) => ({ bus, vehicle: `v${bus}`, lat: 48, lon: 7, at });
    await app.setPlan(plan);
    await app.setLiveBuses({
      positions: [position('7', NOW - 10), position('8', NOW - 3600)],
      ordered: [{ bus: '7', tripId: 't', delay: 120 }],
    });
    expect((await app.call('networks/town/buses')).body).toEqual([{ ...position('7', NOW - 10), delay: 120 }]);
  });
});

describe('an edit', () => {
  it('can tell apart two measures with the same ends', async () => {
    const app = await startConsole(town);
    const route = (...names: string[]) => ({
      ...measure,
      id: names.join(),
      stops: names.map((name) => ({ ...measure.stops[0], name })),
    });
    await app.setPlan({ ...plan, measures: [route('Z', 'C'), route('Z', 'B', 'C'), route('Z', 'B')] });
    expect((await app.call('networks/town')).body.plan.measures).toMatchObject(
      ['Line 1 on to C, 2 stops', 'Line 1 on to C, via B', 'Line 1 on to B'].map((name) => ({ name })),
    );
  });

  it('is listed by name with its undoing, after its measure has left the plan and the console has restarted', async () => {
    const dataDir = scratchDir();
    const first = await startConsole(town, { dataDir });
    const overrides = {
      droppedMeasures: [measure.id],
      busesOut: ['spare-1', 'spare-2'],
      extraBuses: 2,
      method: 'pulled' as const,
    };
    await first.setPlan(plan);
    expect((await first.command({ type: 'edit-plan', overrides })).status).toBe(202);
    await first.setPlan({ ...plan, measures: [] });
    await first.setProposals({ overrides });
    await first.system.stop();

    const second = await startConsole(town, { dataDir });
    expect((await second.call('networks/town')).body.edits).toEqual([
      { description: `Dropped: ${measureName(measure, plan.measures)}`, undo: { droppedMeasures: [] } },
      { description: 'Taken out: Spare bus 1', undo: { busesOut: ['spare-2'] } },
      { description: 'Taken out: Spare bus 2', undo: { busesOut: ['spare-1'] } },
      { description: '2 spare buses instead of 0', undo: { extraBuses: 0 } },
      { description: 'Chosen: Shuttle with buses from quiet lines', undo: { method: 'search' } },
    ]);
    await second.setProposals({ overrides: { droppedMeasures: [], extraBuses: 0, method: 'search' } });
    expect((await second.call('networks/town')).body.edits).toEqual([]);
  });
});
