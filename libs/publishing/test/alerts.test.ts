import { describe, expect, it } from 'vitest';
import type { Outage, Plan } from '#events';
import { ALERT_PLACEHOLDERS, publishingSchema } from '#settings';
import { at, during, FEED, network } from '#testing/timetable';
import { between, closed, decode, editionOf, newTrip, planOf, runRef } from './support.js';

const TOWN = `
  rail R every 10:  A 0, B 4, C 8, D 12, E 16
  bus  1 every 10:  X 0, Y 6, Z 11
  bus  2 every 10:  P 0, Q 6
`;
const names = { A: 'North', B: 'Market', C: 'Centre {stop}', D: 'Park', E: 'South' };
const timetable = await network(TOWN, {}, { parentStations: true, names });
const morning = between('08:00', '14:00');
const segment = closed(timetable, 'R:C', morning);

async function alertsOf(
  outages: Outage[],
  { plan = null as Plan | null, riderAlerts = {}, now = '08:00', town = timetable } = {},
) {
  const window = { from: at(now), until: at(now) + 3600 };
  const { feeds, rejections } = await editionOf(
    { timetable: town, outages, plan },
    window,
    publishingSchema.parse({ riderAlerts }),
  );
  expect(rejections).toEqual([]);
  return decode(feeds[0].alerts).map(({ alert }) => ({
    effect: alert.effect,
    periods: alert.activePeriod,
    about: alert.informedEntity.map((selector) => Object.values(selector).join(' ')).sort(),
    ...Object.fromEntries(
      alert.headerText.translation.map(({ language, text }, i) => [
        language,
        `${text} / ${alert.descriptionText.translation[i].text}`,
      ]),
    ),
  }));
}

describe('alerts of a closure', () => {
  it('names a line that is closed outright by its route, in English and French', async () => {
    expect(await alertsOf([closed(timetable, 'R', morning)])).toEqual([
      {
        effect: 'NO_SERVICE',
        periods: [morning],
        about: ['R'],
        en: expect.stringMatching(/^Line R: no service \/ From Tuesday.*15.*08:00 to Tuesday.*14:00\.$/),
        fr: expect.stringMatching(/^Ligne R : trafic interrompu \/ Du mardi 15 septembre.*08:00 au mardi 15 septembre.*14:00\.$/),
      },
    ]);
  });

  it('names the platforms of a closed segment, and warns at the open ends without closing them', async () => {
    expect(await alertsOf([segment])).toMatchObject([
      {
        effect: 'NO_SERVICE',
        about: ['R C-0', 'R C-1'],
        en: expect.stringContaining('between Market and Park / Not served: Centre {stop}.'),
      },
      { effect: 'MODIFIED_SERVICE', about: ['R B-0', 'R B-1', 'R D-0', 'R D-1'] },
    ]);
  });

  it('says that the rest of the line runs when trains pass through', async () => {
    expect(await alertsOf([closed(timetable, 'R:B', morning, { passThrough: true })])).toMatchObject([
      { en: expect.stringContaining('Line R: no service at Market / The rest of the line runs as usual.') },
    ]);
  });

  it('never gives a route alone for one direction or for some trips', async () => {
    const line = closed(timetable, 'R', morning);
    const [oneWay] = await alertsOf([{ ...line, directionId: 1 }]);
    const [someTrips] = await alertsOf([{ ...line, trips: [{ tripId: 'R-0-0800' }] }]);
    expect(oneWay.en).toContain('Line R towards North: no service');
    expect(someTrips.effect).toBe('REDUCED_SERVICE');
    for (const selector of [...oneWay.about, ...someTrips.about]) expect(selector).toMatch(/^R [A-E]-[01]/);
  });

  it('announces a planned closure a week ahead, one period after another', async () => {
    const periods = [between('2026-09-19 05:00', '2026-09-21 01:00'), between('2026-09-26 05:00', '2026-09-28 01:00')];
    const outages = [{ ...closed(timetable, 'R', morning), periods }];
    expect(await alertsOf(outages, { now: '2026-09-11 08:00' })).toEqual([]);
    expect(await alertsOf(outages)).toMatchObject([{ periods: [periods[0]], en: expect.stringContaining('19') }]);
    expect(await alertsOf(outages, { now: '2026-09-22 08:00' })).toMatchObject([{ periods: [periods[1]] }]);
  });

  it('says "until further notice" for an open end', async () => {
    expect(await alertsOf([closed(timetable, 'R', {})])).toMatchObject([
      { periods: undefined, en: 'Line R: no service / Until further notice.' },
    ]);
  });
});

describe('alerts of a plan', () => {
  const place = (id: string, name = id) => ({ feed: FEED, id, name, lat: 0, lon: 0 });
  const route = (routeId: string) => ({ feed: FEED, routeId, name: routeId });
  const line = (id: string, after: number) => ({
    route: route(id),
    headwayBeforeMinutes: 10,
    headwayAfterMinutes: after,
    busesLent: 1,
    loses: 0,
    description: '',
  });
  const figures = { paths: [], headwayMinutes: 14.2, buses: 1, kmPerHour: 1, wins: 0, description: '' };
  const plan = planOf(
    {
      added: [newTrip('longer', '1', 'Y 08:06, Z 08:11, P 08:15, Q 08:20', { measureIds: ['m'] })],
      cancelled: ['2-0-0810', '2-0-0830'].map((id) => runRef(timetable, id)),
    },
    {
      window: during('08:00', '12:00'),
      measures: [{ id: 'm', kind: 'extension', route: route('1'), stops: [place('Z'), place('P'), place('Q')], ...figures }],
      lines: [line('1', 10.2), line('2', 15)],
      stations: [
        {
          station: place('C', 'Centre'),
          outageIds: [segment.id],
          stop: place('P', 'Town Hall'),
          walkMetres: 147,
          lines: [route('1'), route('2')],
          ridersPerHour: 0,
        },
      ],
    },
  );

  it('names the stop to walk to, the line to take and the line that runs less often, each while it holds', async () => {
    const periods = [between('08:00', '12:00')];
    expect((await alertsOf([segment], { plan })).slice(2)).toEqual([
      {
        effect: 'MODIFIED_SERVICE',
        periods,
        about: ['R C-0', 'R C-1'],
        en: 'Centre: take bus 1 or 2 / From Centre, walk about 150 m to the stop Town Hall and take bus 1 or 2.',
        fr: 'Centre : prenez le bus 1 ou 2 / Depuis Centre, rejoignez l’arrêt Town Hall, à environ 150 m à pied, et prenez le bus 1 ou 2.',
      },
      {
        effect: 'ADDITIONAL_SERVICE',
        periods: [between('08:06', '08:20')],
        about: ['1 P', '1 Q', '1 Y', '1 Z'],
        en: 'Bus 1 is extended to Q / Bus 1 goes on from Z to P and Q, about every 14 min.',
        fr: expect.stringContaining('prolongé'),
      },
      {
        effect: 'REDUCED_SERVICE',
        periods: [between('08:10', '08:36')],
        about: ['2 P', '2 Q'],
        en: 'Bus 2 runs less often / Bus 2 runs about every 15 min instead of every 10, because of a rail closure.',
        fr: expect.stringContaining('toutes les 15 min au lieu de 10'),
      },
    ]);
  });

  it('does not announce the buses for a later outage during an earlier one', async () => {
    const outages = [closed(timetable, 'R:E', between('08:00', '09:00')), { ...segment, periods: [between('10:00', '12:00')] }];
    const added = [newTrip('later', '1', 'Z 10:11, P 10:15, Q 10:20', { measureIds: ['m'] })];
    const later = {
      ...plan,
      stations: [{ ...plan.stations[0], lines: [{ ...route('1'), measureId: 'm' }] }],
      buses: { ...plan.buses, added, cancelled: [runRef(timetable, '2-0-1010')] },
    };
    expect((await alertsOf(outages, { plan: later })).slice(-3).map(({ periods }) => periods)).toEqual([
      [between('10:11', '10:20')],
      [between('10:11', '10:20')],
      [between('10:10', '10:16')],
    ]);
  });

  it('gives no advice once the plan is withdrawn or the outage is over', async () => {
    expect(await alertsOf([segment], { plan: { ...plan, stage: 'withdrawn' } })).toHaveLength(2);
    expect(await alertsOf([], { plan })).toEqual([]);
  });
});

describe('languages', () => {
  const outages = [closed(timetable, 'R', {})];

  it('puts the feed’s own language first', async () => {
    const [alert] = await alertsOf(outages, { town: await network(TOWN, {}, { language: 'FR' }) });
    expect(Object.keys(alert).slice(-2)).toEqual(['fr', 'en']);
  });

  it('takes the user’s texts over its own, and a regional language from its parent', async () => {
    const riderAlerts = { languages: ['fr-CA'], templates: { 'fr-CA': { lineClosed: 'Service interrompu : {line}' } } };
    expect(await alertsOf(outages, { riderAlerts })).toMatchObject([
      { 'fr-CA': 'Service interrompu : Ligne R / Jusqu’à nouvel ordre.' },
    ]);
  });

  it('adds a language that has every text', async () => {
    const de = {
      ...Object.fromEntries(Object.keys(ALERT_PLACEHOLDERS).map((name) => [name, name])),
      lineName: 'Linie {name}',
      lineClosed: '{line} fällt aus',
    };
    expect(await alertsOf(outages, { riderAlerts: { templates: { de } } })).toMatchObject([
      { en: expect.any(String), de: 'Linie R fällt aus / untilFurtherNotice' },
    ]);
  });

  it.each([
    [{ templates: { de: { lineClosed: '{line} fällt aus' } } }, 'it lacks lineName'],
    [{ templates: { en: { lineClosed: '{route} is shut' } } }, '{route} is not a placeholder of this text, which has {line}'],
    [{ languages: ['en_GB'] }, 'use a language tag'],
  ])('refuses the settings %j', (riderAlerts, message) => {
    expect(publishingSchema.safeParse({ riderAlerts }).error?.issues[0].message).toContain(message);
  });
});
