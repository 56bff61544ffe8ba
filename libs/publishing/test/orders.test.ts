import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { ordersCsv, ordersPage } from '#publishing';
import { at, FEED, network } from '#testing/timetable';
import { newTrip, planOf, runRef } from './support.js';

const names = { X: '=HYPERLINK("x")', B: '<script>alert(1)</script>' };
const timetable = await network('rail R every 10: A 0, B 4\nbus 1 every 10: X 0, Y 6', {}, { names });
const duty = (kind: 'new' | 'retimed' | 'scheduled', tripId: string, from: string, to: string, deadhead = 0) => {
  const [[fromStopId, start], [toStopId, end]] = [from.split(' '), to.split(' ')];
  return { kind, feed: FEED, routeId: '1', tripId, fromStopId, toStopId, start: at(start), end: at(end), deadhead };
};
const plan = planOf({
  cancelled: [{ ...runRef(timetable, '1-0-0800'), replacedBy: 'longer' }, runRef(timetable, '1-0-0810')],
  retimed: [{ ...runRef(timetable, '1-1-0820'), delay: 180 }],
  added: [newTrip('longer', '1', 'X 08:00, Y 08:06, B 08:15', { shapeId: 'road' })],
  shapes: [{ id: 'road', polyline: '_p~iF~ps|U_ulLnnqC', streets: ['High Street', 'Mill Lane'] }],
  blocks: [
    { id: 'usual', operator: 'Town', duties: [duty('scheduled', '1-1-0800', 'Y 08:00', 'X 08:06')] },
    {
      id: 'moved',
      operator: 'Town',
      duties: [duty('new', 'longer', 'X 08:00', 'B 08:15'), duty('retimed', '1-1-0820', 'Y 08:23', 'X 08:29', 290)],
    },
  ],
});

describe('printed orders', () => {
  it('list each bus’s trips with times, stops and streets, changed buses first, and then the cancellations', () => {
    expect(parse(ordersCsv(timetable, plan), { columns: true })).toMatchObject([
      {
        bus: 'moved',
        change: 'new',
        date: '2026-09-15',
        departs: '08:00',
        arrives: '08:15',
        replaces_trip_id: '1-0-0800',
        streets: 'High Street | Mill Lane',
      },
      { bus: 'moved', change: 'retimed', late_minutes: '3', empty_minutes_before: '5', stops: `08:23 Y | 08:29 ${names.X}` },
      { bus: 'usual', change: 'scheduled', trip_id: '1-1-0800' },
      { bus: '', change: 'cancelled', trip_id: '1-0-0810', departs: '08:10', to: 'Y' },
    ]);
  });

  it('mark changed trips and added stops on the page', () => {
    const page = ordersPage(timetable, plan);
    expect(page.match(/<tr class="changed">/g)).toHaveLength(2);
    expect(page.match(/(?<=<li><span>)[^<]+/g)).toEqual(['+6 min', '+15 min']);
    for (const text of ['Extended', 'New time (+3 min)', 'Run empty', 'High Street → Mill Lane', 'Cancelled departures'])
      expect(page).toContain(text);
  });

  it('give one bus a page of its own, with its vehicle, and mark a plan that is not approved', () => {
    const live = { version: 1, network: 'town', at: 0, trips: [], ordered: [{ bus: 'moved', tripId: 'longer', vehicle: '412' }] };
    const page = ordersPage(timetable, plan, { bus: 'moved', live, isHeld: true });
    expect(page.match(/(?<=<h\d>)(Vehicle|Block|Cancelled)[^<]+/g)).toEqual(['Vehicle 412 · Block moved']);
    expect(page).toContain('Not approved');
    expect(ordersPage(timetable, plan)).not.toMatch(/Not approved| style=/);
    expect(ordersPage(timetable, plan, { bus: 'another' })).toContain('No orders: keep to the timetable.');
  });

  it('are in the language of the feed', async () => {
    const german = await network('bus 1 every 10: X 0, Y 6, B 9', {}, { language: 'de' });
    const page = ordersPage(german, plan, { bus: 'moved' });
    for (const text of ['<html lang="de">', 'Umlauf moved', 'Dienstag, 15. September 2026', 'ab X bis B verlängern'])
      expect(page).toContain(text);
  });

  it('show the date wherever it changes, once they span several days', () => {
    const tomorrow = {
      ...duty('scheduled', '1-1-0800', 'Y 08:00', 'X 08:06'),
      start: at('2026-09-16 08:00'),
      end: at('2026-09-16 08:06'),
    };
    const page = ordersPage(
      timetable,
      planOf({
        ...plan.buses,
        cancelled: [runRef(timetable, '1-0-0810', '20260916')],
        blocks: [{ id: 'moved', operator: 'Town', duties: [...plan.buses.blocks[1].duties, tomorrow] }],
      }),
    );
    const datesAndDepartures = (text) =>
      [...text.matchAll(/"6">(\w+day, \w+ \d+)|<td>1<\/td><td class="time">([\d:]+)/g)].map((match) => match[1] ?? match[2]);
    expect(datesAndDepartures(page).join(', ')).toBe(
      'Tuesday, September 15, 08:00, 08:23, Wednesday, September 16, 08:00, Wednesday, September 16, 08:10',
    );
    expect(datesAndDepartures(ordersPage(timetable, plan))).toEqual(['08:00', '08:23', '08:00', '08:10']);
  });

  it('tell apart the trips of two feeds that share an id', () => {
    const retimed = [...plan.buses.retimed, { ...plan.buses.retimed[0], feed: 'other', start: at('08:22'), delay: 60 }];
    const rows = parse(ordersCsv(timetable, planOf({ ...plan.buses, retimed })), { columns: true });
    expect(rows[1]).toMatchObject({ trip_id: '1-1-0820', late_minutes: '3' });
  });

  it('keep a stop’s name as text, in a spreadsheet and in a browser', () => {
    expect(parse(ordersCsv(timetable, plan), { columns: true })[0].from).toBe(`'${names.X}`);
    expect(ordersPage(timetable, plan)).not.toContain('<script');
  });

  it('say so when there is no plan', () => {
    expect(ordersCsv(timetable, null).trim().split('\n')).toHaveLength(1);
    expect(ordersPage(timetable, null)).toContain('No orders');
  });
});
