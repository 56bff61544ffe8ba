import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Plan } from '#events';
import type { Situation } from '#publishing';
import { ALERT_PLACEHOLDERS, OPTIONAL_TEXTS, publishingSchema, SPECIAL_TEXTS } from '#settings';
import { at, during, FEED, near, network, ZONE } from '#testing/timetable';
import { formatLocal, HOUR, MINUTE } from '#time';
import { between, closed, decode, editionOf, newTrip, planOf, runRef } from './support.js';

const TOWN = `
  rail R every 10:  A 0, B 4, C 8, D 12, E 16
  bus  1 every 40 from 08:00:  X 0, Y 6, Z 11
  bus  2 every 10:  P 0, Q 6
  bus  3 at 13:00 one-way:  b 0, c 5, d 10
`;
const places = { b: near('B', 100), c: near('C', 200), d: near('D', 100) };
const names = { B: 'Market', C: 'Centre', D: 'Park', b: 'Market Square', c: 'Town Hall', d: 'Park Gate' };
const timetable = await network(TOWN, places, { names });
const outages = [closed(timetable, 'R:C', between('08:00', '12:00'))];
const clock = (time: number) => formatLocal(time, ZONE, 'HH:mm');

/** Shuttles from Market Square to Park Gate that are at the Town Hall so many minutes after 08:00. */
const shuttles = (minutes: number[]) =>
  minutes.map((minute) => {
    const [b, c, d] = [-5, 0, 5].map((offset) => clock(at('08:00') + (minute + offset) * MINUTE));
    return newTrip(`shuttle-${minute}`, '2', `b ${b}, c ${c}, d ${d}`, { headsign: 'To Park', measureIds: ['m'] });
  });
const every = (headway: number, first: number, last: number) =>
  Array.from({ length: (last - first) / headway + 1 }, (_, index) => first + index * headway);

/** A function that gives what a rider at a stop reads at a time, a line for each alert but those of the closure itself. */
async function alertsOf(situation: Partial<Situation>, { from = '08:00', riderAlerts = {} } = {}) {
  const settings = publishingSchema.parse({ riderAlerts });
  const { feeds, rejections } = await editionOf({ timetable, outages, ...situation }, during(from, '14:00'), settings);
  expect(rejections).toEqual([]);
  const alerts = decode(feeds[0].alerts).filter(({ id }) => !/^stopgap:(closed|cut):/.test(id));
  return (stopId: string, time: string | number, language = 0): string[] => {
    const now = typeof time === 'string' ? at(time) : time;
    return alerts
      .filter(({ alert }) => alert.informedEntity.some((selector) => selector.stopId === stopId))
      .filter(({ alert }) => alert.activePeriod.some(({ start, end }) => start <= now && now < end))
      .map(({ alert }) => `${alert.headerText.translation[language].text} / ${alert.descriptionText.translation[language].text}`);
  };
}

describe('advice at a station', () => {
  const plan = planOf({ added: shuttles(every(10, 25, 155)) });

  it('says which stop, which bus, towards where and how often, at a closed station and where trains now end', async () => {
    const read = await alertsOf({ plan });
    expect(read('C', '09:30')).toEqual([
      'Centre: take bus 2 / From Centre, walk about 260 m to the stop Town Hall and take bus 2.\n' +
        'Shuttle bus 2 towards Park leaves Town Hall about every 10 min. Change at Park for Line R.',
    ]);
    expect(read('B', '09:30')).toEqual([
      'Market: take bus 2 / From Market, walk about 130 m to the stop Market Square and take bus 2.\n' +
        'Shuttle bus 2 towards Park leaves Market Square about every 10 min. It stops at or near Centre and Park. Change at Park for Line R.',
    ]);
    expect([read('D', '09:30'), read('A', '09:30')]).toEqual([[], []]);
  });

  it('says when the first and the last bus leave, and nothing once the last has gone', async () => {
    const read = await alertsOf({ plan });
    expect(read('C', '08:00')[0]).toContain('about every 10 min from 08:25.');
    expect(read('C', '10:30')[0]).toContain('about every 10 min until 10:35.');
    expect(read('C', '10:36')).toEqual([]);
  });

  it('sends nobody to a stop whose next bus is hours away, whatever the plan reports', async () => {
    const place = (id: string) => ({ feed: FEED, id, name: id, lat: 0, lon: 0 });
    const lines = [{ feed: FEED, routeId: '3', name: '3' }];
    const stations = [{ station: place('C'), outageIds: [outages[0].id], stop: place('c'), lines, ridersPerHour: 0 }];
    const long = [{ ...outages[0], periods: [between('08:00', '14:00')] }];
    const read = await alertsOf({ outages: long, plan: planOf({}, { stations, window: during('08:00', '14:00') }) });
    expect(read('C', '08:00')).toEqual([]);
    expect(read('C', '13:00')).toEqual([expect.stringContaining('Bus 3 towards d leaves Town Hall at 13:05.')]);
  });

  it('does not name a bus that the plan cancels', async () => {
    const long = [{ ...outages[0], periods: [between('08:00', '14:00')] }];
    const read = await alertsOf({ outages: long, plan: planOf({ cancelled: [runRef(timetable, '3-0-1300')] }) });
    expect(read('C', '13:00')).toEqual([]);
  });

  it('points to a station with trains that is a walk away, while they run', async () => {
    const town = await network('rail R every 10: A 0, B 4, C 8\ntram T every 10 until 10:00: F 0, G 4', { F: near('C', 400) });
    const read = await alertsOf({ timetable: town, outages: [closed(town, 'R', {})] });
    expect(read('C', '08:30')).toEqual(['C: walk to F / You can walk about 520 m to F for Line T.']);
    expect(read('C', '10:00')).toEqual([]);
  });

  it('gives no directions to a stop at the station, and names a long walk to trains after the buses', async () => {
    const town = await network(
      `${TOWN}\ntram T every 10: F 0, G 4`,
      { ...places, c: near('C', 20), F: near('C', 900) },
      { names },
    );
    const read = await alertsOf({ timetable: town, outages: [closed(town, 'R:C', between('08:00', '12:00'))], plan });
    expect(read('C', '09:30')[0]).toMatch(
      /\/ Take bus 2 from the stop Town Hall, at the station\.\nShuttle.*\n\nYou can walk about 1170 m/,
    );
  });

  it('sends riders on a longer walk to a frequent shuttle, but not to a rare one', async () => {
    const riderAlerts = { walkMetres: 150 };
    expect((await alertsOf({ plan }, { riderAlerts }))('C', '09:30')[0]).toContain('walk about 260 m to the stop Town Hall');
    expect((await alertsOf({ plan: planOf({ added: shuttles(every(40, 25, 145)) }) }, { riderAlerts }))('C', '09:30')).toEqual(
      [],
    );
  });

  it('uses a text that the user has reworded for its special cases too', async () => {
    const read = await alertsOf({ plan }, { riderAlerts: { templates: { en: { busLeaves: 'Route {bus}: {when}.' } } } });
    expect(read('C', '09:30')[0]).toContain('Route 2: about every 10 min.');
  });

  it('keeps to the texts that a user’s language has', async () => {
    const required = Object.keys(ALERT_PLACEHOLDERS).filter(
      (name) => !OPTIONAL_TEXTS.includes(name as never) && !(name in SPECIAL_TEXTS),
    );
    const templates = { sv: Object.fromEntries(required.map((name) => [name, name])) };
    const read = await alertsOf({ plan }, { riderAlerts: { languages: ['sv'], templates } });
    expect([read('C', '08:00'), read('c', '08:00'), read('c', '09:00')]).toEqual([
      ['takeBus / walkToStop'],
      ['shuttle / shuttle'],
      ['shuttle / shuttleDetail'],
    ]);
  });

  it('is true of any irregular shuttle, at every minute at which it is shown', async () => {
    const minutes = fc.uniqueArray(fc.integer({ min: 6, max: 230 }), { minLength: 1, maxLength: 30 });
    const property = fc.asyncProperty(minutes, async (some) => {
      const read = await alertsOf({ plan: planOf({ added: shuttles(some) }) });
      const departures = some.map((minute) => at('08:00') + minute * MINUTE).sort();
      for (let now = at('08:00'); now < at('12:00'); now += MINUTE) {
        const [text] = read('C', now);
        const next = departures.find((time) => time >= now) ?? Infinity;
        if (next === now) expect(text).toBeDefined();
        if (text === undefined) continue;
        expect(next - now).toBeLessThanOrEqual(HOUR);
        const [, longest] = /(\d+) min/.exec(text) ?? [];
        const isOnTime = longest !== undefined && next - now <= (Number(longest) * 1.25 + 2) * MINUTE;
        if (!isOnTime) expect(text).toContain(clock(next));
      }
    });
    await fc.assert(property, { numRuns: 25 });
  });
});

describe('an alert of an added bus', () => {
  it('gives the published trips’ times, not the plan’s headway', async () => {
    const place = (id: string) => ({ feed: FEED, id, name: id, lat: 0, lon: 0 });
    const figures = { paths: [], headwayMinutes: 16, buses: 1, kmPerHour: 1, wins: 0, description: '' };
    const route = { feed: FEED, routeId: '1', name: '1' };
    const measures: Plan['measures'] = [{ id: 'm', kind: 'extension', route, stops: [place('Z'), place('c')], ...figures }];
    const added = [
      'X 08:00, Y 08:06, Z 08:11, c 08:20',
      'X 08:40, Y 08:46, Z 08:51, c 09:00',
      'X 09:20, Y 09:26, Z 09:31, c 09:40',
    ].map((calls, index) => newTrip(`longer-${index}`, '1', calls, { headsign: 'Centre', measureIds: ['m'] }));
    const cancelled = ['0800', '0840', '0920'].map((time, index) => ({
      ...runRef(timetable, `1-0-${time}`),
      replacedBy: `longer-${index}`,
    }));
    const read = await alertsOf({ plan: planOf({ added, cancelled }, { measures }) });
    expect(read('Y', '08:05')).toEqual([
      'Bus 1 is extended to Town Hall / Bus 1 towards Centre leaves Z at 08:11, 08:51, and 09:31. It calls at Town Hall.',
    ]);
    expect([read('c', '09:39').length, read('c', '09:41').length]).toEqual([1, 0]);
  });

  it('is not given apart for a bus that joins a shuttle part of the way along', async () => {
    const joining = newTrip('joining', '2', 'c 08:20, d 08:25', { headsign: 'To Park' });
    const read = await alertsOf({ plan: planOf({ added: [joining, ...shuttles(every(10, 5, 65))] }) });
    expect(read('c', '08:15')).toEqual([expect.stringContaining('between Market Square and Park Gate')]);
  });

  it('gives each hour’s headway, and a range where the gaps differ', async () => {
    const read = await alertsOf({ plan: planOf({ added: shuttles([...every(10, 5, 65), 70, 88, 95, 110, 125, 140]) }) });
    expect(read('b', '08:30')).toEqual([
      'Shuttle bus between Market Square and Park Gate / ' +
        'A shuttle, shown as bus 2, runs about every 10 min and calls at Market Square, Town Hall, and Park Gate.',
    ]);
    expect(read('b', '09:30')[0]).toContain('about every 5–18 min');
  });
});

describe('an alert of a line that has lost buses', () => {
  it('names the cancelled departures and the gaps that they leave, after the outage too', async () => {
    const plan = planOf({ cancelled: ['2-0-0810', '2-0-0830'].map((id) => runRef(timetable, id)) }, { stage: 'withdrawn' });
    const read = await alertsOf({ plan, outages: [] });
    expect(read('P', '08:05')).toEqual([
      'Bus 2 runs less often / Cancelled: bus 2 towards Q, from P at 08:10 and 08:30.\n' +
        'Bus 2 runs about every 20 min instead of every 10, because of a rail closure.',
    ]);
    expect(read('P', '08:36')).toEqual([]);
  });

  it('gives the longest wait where the gaps differ', async () => {
    const read = await alertsOf({ plan: planOf({ cancelled: ['2-0-0830', '2-0-0840'].map((id) => runRef(timetable, id)) }) });
    expect(read('P', '08:05')[0]).toContain('you may wait up to 30 min for bus 2 instead of 10.');
  });

  it('is not given for a line that is only spaced anew', async () => {
    const starts = every(10, 0, 50).map((minute) => at('08:00') + minute * MINUTE);
    const plan = planOf({
      cancelled: starts.map((start) => runRef(timetable, `2-0-${clock(start).replace(':', '')}`)),
      added: starts.map((start) => newTrip(`at-${start}`, '2', `P ${clock(start + MINUTE)}, Q ${clock(start + 7 * MINUTE)}`)),
    });
    expect((await alertsOf({ plan }))('P', '08:05')).toEqual([]);
  });
});

describe('at reopening', () => {
  const ended = [
    {
      ...closed(timetable, 'R', between('08:00', '12:00')),
      status: 'active' as const,
      knownSince: at('08:00'),
      endedAt: at('09:05'),
    },
  ];

  it('an alert stays until the last departure that is still cancelled', async () => {
    const read = await alertsOf({ outages: [], ended }, { from: '09:05' });
    expect(read('D', '09:12')).toEqual([
      'Line R: some departures are cancelled or cut short / ' +
        'The line has reopened, but some departures until 09:12 will not run. Check yours before you travel.',
    ]);
    expect([read('D', '09:13'), read('A', '09:06')]).toEqual([[], []]);
  });

  it('does not say that the line has reopened while part of it is closed', async () => {
    const read = await alertsOf({ outages: [closed(timetable, 'R:E', between('09:05', '12:00'))], ended }, { from: '09:05' });
    expect(read('B', '09:06')).toEqual([expect.stringMatching(/cut short \/ Until .*09:12\.$/)]);
  });
});
