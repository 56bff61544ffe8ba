import { describe, expect, it } from 'vitest';
import { scratchDir } from '#testing/processes';
import { makeTown, NOW, SEGMENT, startConsole } from './harness.js';

const town = await makeTown();
const plan = await town.makePlan();

describe('the state of a network', () => {
  it('gives a plan without its bus trips, and its tiles apart', async () => {
    const app = await startConsole(town);
    await app.setOutages(town.outage);
    await app.setPlan(plan);
    const { body } = await app.call('networks/town');
    expect(body.outages).toEqual([town.outage]);
    expect(body.plan).toMatchObject({ id: plan.id, outcome: plan.outcome, trips: { added: plan.buses.added.length } });
    for (const bulk of ['buses', 'tiles', 'design']) expect(body.plan).not.toHaveProperty(bulk);
    expect((await app.call(`networks/town/plans/${plan.id}/tiles`)).body).toMatchObject(plan.tiles);
    expect((await app.call('networks/town/plans/older/tiles')).status).toBe(404);
  });

  it('counts the residents of the tiles that lost a twentieth or more, and names the worst', async () => {
    const app = await startConsole(town);
    const { lat, lon } = plan.stations[0].station;
    const tile = (disrupted: number, residents: number) => ({
      lat,
      lon,
      opportunities: 1,
      residents,
      normal: 100,
      disrupted,
      planned: 99,
    });
    await app.setPlan({ ...plan, tiles: [tile(96, 1), tile(94, 20), tile(75, 300)] });
    expect((await app.call('networks/town')).body.plan.impact).toEqual({
      threshold: 0.05,
      tilesHit: 2,
      residentsHit: 320,
      worst: { loss: 0.25, near: 'B' },
    });
  });

  it('links to the publisher under its public address', async () => {
    const app = await startConsole(town, { console: { publisherUrl: 'https://feeds.example/stopgap/' } });
    expect((await app.call('networks/town')).body.links).toContainEqual(
      expect.objectContaining({ kind: 'orders', url: 'https://feeds.example/stopgap/feeds/town/orders.html' }),
    );
  });

  it('keeps networks apart, and names them to a caller who asks for another', async () => {
    const app = await startConsole(town, { networks: ['town', 'city'].map((id) => ({ id, inputs: town.inputs })) });
    await app.setOutages(town.outage);
    await app.setProposals({ held: plan });
    expect((await app.call('overview')).body.networks).toEqual([
      { id: 'town', name: 'town', activeOutages: 1, needsOperator: true },
      { id: 'city', name: 'city', activeOutages: 0, needsOperator: false },
    ]);
    expect((await app.call('networks/village')).body).toMatchObject({
      statusCode: 404,
      message: expect.stringContaining('town, city'),
    });
  });

  it('streams everything at first, then only what changed', async () => {
    const app = await startConsole(town);
    const reader = (await fetch(`${app.url}/api/v1/networks/town/events`)).body!.pipeThrough(new TextDecoderStream()).getReader();
    const readUntil = async (wanted: string) => {
      let text = '';
      while (!text.includes(wanted)) text += (await reader.read()).value;
      return text;
    };
    expect((await readUntil('event: timeline')).match(/(?<=^event: )\w+/gm)).toEqual([
      'overview',
      'network',
      'orders',
      'buses',
      'timeline',
    ]);
    await app.notify({ message: 'A line\n\nevent: network\ndata: {}' });
    expect(await readUntil('event: timeline')).not.toMatch(/^event: network/m);
    await reader.cancel();
  });
});

describe('a command', () => {
  const declare = (closure: object, period = {}) => ({ type: 'declare-outage', closure, period });

  it.each([
    ['is not JSON', '{"type":', 400, /JSON/],
    ['is of no known type', { type: 'reboot' }, 400, /not a command/],
    ['asks for minus one bus', { type: 'preview-plan', overrides: { extraBuses: -1 } }, 400, /overrides\.extraBuses/],
    ['names a bus line', declare({ routeId: '1' }), 400, /rail/],
    ['names a station off the line', declare({ ...SEGMENT, toStationId: 'Z' }), 400, /Z/],
    ['ends before it starts', declare(SEGMENT, { start: NOW + 600, end: NOW + 60 }), 400, /end after it starts/],
    ['has ended already', declare(SEGMENT, { end: NOW - 60 }), 400, /already passed/],
    ['gives its time in milliseconds', declare(SEGMENT, { end: NOW * 1000 }), 400, /seconds since 1970/],
    ['ends an outage that is gone', { type: 'end-outage', outageId: 'gone' }, 409, /has ended/],
    ['approves a plan that was replaced', { type: 'approve-plan', planId: 'older' }, 409, /no longer/],
    [
      'answers an order that is gone',
      { type: 'answer-order', orderId: 'gone', answer: 'accepted' },
      409,
      /no longer on the board/,
    ],
    [
      'edits when there is no plan',
      { type: 'edit-plan', overrides: { droppedMeasures: ['gone'] } },
      409,
      /no longer in the plan/,
    ],
    ['is huge', declare({ routeId: 'R'.repeat(200_000) }), 413, /too large/],
  ])('that %s is refused with the reason', async (_fault, body, status, message) => {
    const app = await startConsole(town);
    expect((await app.command(body)).body).toMatchObject({ statusCode: status, message: expect.stringMatching(message) });
    expect(await app.commands()).toEqual([]);
  });

  it('stays on the timeline, with who and when, after a restart', async () => {
    const dataDir = scratchDir();
    const first = await startConsole(town, { dataDir });
    await first.command(declare(SEGMENT, { end: NOW + 3600 }));
    await first.notify();
    await first.notify();
    await first.setPlan(plan);
    await first.system.stop();

    const second = await startConsole(town, { dataDir });
    expect((await second.call('networks/town/timeline')).body).toMatchObject([
      { at: NOW, by: 'detector', message: 'Line R is closed.' },
      { at: NOW, by: 'Local operator', message: 'Declared an outage: line R from B to C, until 15 Sep 09:00.' },
    ]);
    expect((await second.call('networks/town')).body.plan.id).toBe(plan.id);
  });
});
