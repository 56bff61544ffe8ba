import { describe, expect, it } from 'vitest';
import type { BusChanges } from '#events';
import { FeedRejected, planFiles, Publication } from '#publishing';
import { at, during, network } from '#testing/timetable';
import { between, closed, decode, defaults, editionOf, newTrip, planOf, published, readAs, runRef } from './support.js';

const timetable = await network(
  `rail R at 08:00 one-way:              A 0, B 4, C 8
   bus  1 at 08:00 08:10 08:20 one-way:  X 0, Y 6
   bus  2 at 08:00 one-way feed other:   P 0, Q 6`,
  {},
  { parentStations: true },
);
const morning = during('07:00', '12:00');
const longer = newTrip('longer', '1', 'X 08:00, Y 08:06, B-0 08:15', { shapeId: 'road' });
const buses = {
  cancelled: [{ ...runRef(timetable, '1-0-0800'), replacedBy: 'longer' }, runRef(timetable, '1-0-0810')],
  retimed: [{ ...runRef(timetable, '1-0-0820'), delay: 180 }],
  added: [longer],
  shapes: [{ id: 'road', polyline: '_p~iF~ps|U_ulLnnqC', streets: [] }],
};
const plan = planOf(buses);

describe('bus updates', () => {
  it('cancels, retimes with absolute times, and adds', async () => {
    expect(await published({ timetable, plan }, morning)).toEqual([
      'CANCELED 1-0-0800',
      'CANCELED 1-0-0810',
      'SCHEDULED 1-0-0820: X 08:23, Y 08:29',
      'NEW 1: X 08:00, Y 08:06, B 08:15',
    ]);
  });

  it('does not hide an extended bus from a consumer that ignores new trips', async () => {
    expect(await published({ timetable, plan }, morning, 'conservative')).toEqual(['CANCELED 1-0-0810']);
  });

  it('keeps a cancellation as long as the trip that replaces it, and a late bus until it arrives', async () => {
    expect(await published({ timetable, plan }, during('08:14', '08:15'))).toEqual(
      expect.arrayContaining(['CANCELED 1-0-0800', 'NEW 1: X 08:00, Y 08:06, B 08:15']),
    );
    expect(await published({ timetable, plan }, during('08:28', '09:00'))).toEqual(['SCHEDULED 1-0-0820: X 08:23, Y 08:29']);
  });

  it('brings a cancellation into the horizon together with a replacement that leaves earlier', async () => {
    const early = planOf({ cancelled: [buses.cancelled[0]], added: [newTrip('longer', '1', 'B-0 07:50, X 08:00, Y 08:06')] });
    expect(await published({ timetable, plan: early }, during('07:00', '07:51'))).toHaveLength(2);
  });

  it('gives a shape once however many trips follow it, and not in the legacy profile', async () => {
    const twice = planOf({ ...buses, added: [longer, { ...longer, id: 'another' }] });
    const { standard, legacy } = (await editionOf({ timetable, plan: twice }, morning)).feeds[0].tripUpdates;
    expect(decode(standard).flatMap(({ shape }) => shape ?? [])).toEqual([
      { shapeId: 'road', encodedPolyline: '_p~iF~ps|U_ulLnnqC' },
    ]);
    expect(decode(standard).at(-1).tripUpdate.tripProperties).toEqual({ tripHeadsign: 'Town', shapeId: 'road' });
    expect(JSON.stringify(decode(legacy))).not.toContain('road');
  });

  it('says where riders may not board', async () => {
    const calls = longer.calls.map((call) => ({ ...call, noPickup: call.stopId === 'Y' ? (true as const) : undefined }));
    const { feeds } = await editionOf({ timetable, plan: planOf({ ...buses, added: [{ ...longer, calls }] }) }, morning);
    const stops = decode(feeds[0].tripUpdates.standard).at(-1).tripUpdate.stopTimeUpdate;
    expect(stops.map((stop) => stop.stopTimeProperties)).toEqual([undefined, { pickupType: 'NONE' }, undefined]);
  });

  it('puts each trip in the feed of its own GTFS', async () => {
    const elsewhere = planOf({ added: [newTrip('extra', '2', 'P 08:30, Q 08:36', { feed: 'other' })] });
    const { feeds } = await editionOf({ timetable, plan: elsewhere, outages: [closed(timetable, 'R', {})] }, morning);
    expect(feeds.map(({ name, tripUpdates }) => [name, readAs(tripUpdates.standard)])).toEqual([
      ['town', ['CANCELED R-0-0800']],
      ['other', ['NEW 2: P 08:30, Q 08:36']],
    ]);
  });
});

describe('validation', () => {
  const adding = (calls: string, more = {}) => ({ added: [newTrip('extra', '1', calls, more)] });
  const fine = 'X 08:00, Y 08:06';
  const cancelled = runRef(timetable, '1-0-0800');

  it.each<[string, Partial<BusChanges>]>([
    ['calls at unknown stop P', adding('X 08:00, P 08:06')],
    ['calls at B, which is a station', adding('X 08:00, B 08:06')],
    ['calls at Y twice in a row', adding('X 08:00, Y 08:06, Y 08:07')],
    ['has times that do not rise at Y', adding('X 08:00, Y 08:00')],
    [
      'lacks a time in whole seconds at X',
      adding(fine, { calls: longer.calls.map((call) => ({ ...call, arrival: call.arrival - 0.5 })) }),
    ],
    ['has fewer than two stops', adding('X 08:00')],
    ['names unknown route 2', adding(fine, { routeId: '2' })],
    ['names unknown feed', adding(fine, { feed: 'missing' })],
    ['names unknown shape', adding(fine, { shapeId: 'missing' })],
    ['is not a polyline', { ...buses, shapes: [{ id: 'road', polyline: '_p~iF~ps|U', streets: [] }] }],
    ['reuses an id of the timetable', adding(fine, { id: '1-0-0810' })],
    ['has no headsign', adding(fine, { headsign: '' })],
    ['does not run on its service date', adding(fine, { serviceDate: '20260916' })],
    ['has the service date "2026-09-15"', adding(fine, { serviceDate: '2026-09-15' })],
    ['is updated twice', { cancelled: [cancelled], retimed: [{ ...cancelled, delay: 60 }] }],
    ['does not leave at 08:00:00 on 20300101', { cancelled: [{ ...cancelled, serviceDate: '20300101' }] }],
    ['is replaced by a trip that is missing', { cancelled: [{ ...cancelled, replacedBy: 'missing' }] }],
    ['is a train', { cancelled: [runRef(timetable, 'R-0-0800')] }],
  ])('rejects a whole plan in which a trip %s, and still cancels the trains', async (problem, faulty) => {
    const edition = await editionOf({ timetable, outages: [closed(timetable, 'R', {})], plan: planOf(faulty) }, morning);
    expect(edition.rejections).toEqual([{ subject: 'plan', message: expect.stringContaining(problem) }]);
    expect(readAs(edition.feeds[0].tripUpdates.standard)).toEqual(['CANCELED R-0-0800']);
  });

  it('takes a plan that it had rejected once the timetable that it was made for is loaded', async () => {
    const publication = new Publication(defaults);
    const old = await network('bus 1 at 08:05 one-way: X 0, Y 6');
    expect((await publication.edition({ timetable: old, outages: [], plan }, morning)).plan).toBeNull();
    expect((await publication.edition({ timetable, outages: [], plan }, morning)).plan).toBe(plan);
  });

  it('leaves out only the train that fails', async () => {
    const sleeper = await network('rail S at 08:00 one-way: A 0, B 4, C 8, D 3000, E 3010');
    const edition = await editionOf(
      { timetable: sleeper, outages: [closed(sleeper, 'S:C', between('08:00', '09:00'))] },
      morning,
    );
    expect(readAs(edition.feeds[0].tripUpdates.standard)).toEqual(['SCHEDULED S-0-0800 skips C D E']);
    expect(edition.rejections).toEqual([
      { subject: 'trains', message: expect.stringContaining('does not run on its service date') },
    ]);
  });
});

describe('the files of a plan', () => {
  const request = { timetable, outages: [], window: morning, settings: defaults };

  it('are each feed in each profile, its alerts, and the orders', async () => {
    const { files } = await planFiles({ ...request, plan });
    const kinds = [
      'trip-updates.pb',
      'trip-updates.json',
      'trip-updates.legacy.pb',
      'trip-updates.conservative.pb',
      'trip-updates.motis.pb',
      'trip-updates.otp.pb',
      'alerts.pb',
      'alerts.json',
    ];
    expect([...files.keys()]).toEqual([
      ...['town', 'other'].flatMap((feed) => kinds.map((kind) => `${feed}.${kind}`)),
      'orders.csv',
      'orders.html',
    ]);
    expect(readAs(files.get('town.trip-updates.pb') as Uint8Array)).toHaveLength(4);
    expect(JSON.parse(files.get('other.trip-updates.json') as string)).toMatchObject({
      header: { timestamp: at('07:00') },
      entity: [],
    });
  });

  it('are refused for a plan that fails validation', async () => {
    await expect(planFiles({ ...request, plan: planOf({ added: [longer] }) })).rejects.toThrow(FeedRejected);
  });
});
