import { describe, expect, it } from 'vitest';
import type { Outage } from '#events';
import { languageWarnings } from '#publishing';
import { ALERT_PLACEHOLDERS, BUILT_IN_LANGUAGES, OPTIONAL_TEXTS, publishingSchema, SPECIAL_TEXTS } from '#settings';
import { at, network } from '#testing/timetable';
import { BUILT_IN_TEMPLATES } from '../src/alerts/templates/index.js';
import { between, closed, decode, editionOf } from './support.js';

const TOWN = `
  rail R every 10:  A 0, B 4, C 8, D 12, E 16
  bus  1 every 10:  X 0, Y 6, Z 11
  bus  2 every 10:  P 0, Q 6
`;
const names = { A: 'North', B: 'Market', C: 'Centre {stop}', D: 'Park', E: 'South' };
const timetable = await network(TOWN, {}, { parentStations: true, names });
const morning = between('08:00', '14:00');
const segment = closed(timetable, 'R:C', morning);

async function alertsOf(outages: Outage[], { riderAlerts = {}, now = '08:00', town = timetable } = {}) {
  const window = { from: at(now), until: at(now) + 3600 };
  const { feeds, rejections } = await editionOf({ timetable: town, outages }, window, publishingSchema.parse({ riderAlerts }));
  expect(rejections).toEqual([]);
  return decode(feeds[0].alerts)
    .filter(({ id }) => !id.startsWith('stopgap:station'))
    .map(({ alert }) => ({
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
        en: expect.stringMatching(/^Line R: no service \/ Tuesday, September 15, from 08:00 to 14:00\.$/),
        fr: expect.stringMatching(/^Ligne R : trafic interrompu \/ Le mardi 15 septembre, de 08:00 à 14:00\.$/),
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

  it('does not call a line closed while another route of its name still runs', async () => {
    const routes = 'route_id,agency_id,route_short_name,route_type\nT1,,T,0\nT2,,T,0';
    const town = await network(
      'tram T1 every 10: A 0, B 4\ntram T2 every 10: A 0, B 4, C 8',
      {},
      { files: { 'routes.txt': routes } },
    );
    const both = { ...closed(town, 'T1', morning), routeIds: ['T1', 'T2'] };
    expect(await alertsOf([{ ...both, routeIds: ['T1'] }], { town })).toMatchObject([
      { effect: 'REDUCED_SERVICE', en: expect.stringContaining('Line T: some departures') },
    ]);
    expect(await alertsOf([both], { town })).toMatchObject([{ en: expect.stringContaining('Line T: no service /') }]);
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

  it.each([
    ['de_CH', 'de', 'Linie R: kein Betrieb'],
    ['ES', 'es', 'Línea R: sin servicio'],
    ['ita', 'it', 'Linea R: servizio sospeso'],
    ['pt-PT', 'pt', 'Linha R: circulação interrompida'],
    ['nl', 'nl', 'Lijn R: rijdt niet'],
  ])('speaks to the riders of a feed in %s in their language', async (language, tag, header) => {
    const town = await network(TOWN, {}, { language });
    const [alert] = await alertsOf(outages, { town });
    expect(Object.keys(alert).slice(-3)).toEqual([tag, 'en', 'fr']);
    expect(alert[tag]).toContain(header);
    expect(languageWarnings(town, publishingSchema.parse({}).riderAlerts)).toEqual([]);
  });

  it.each(BUILT_IN_LANGUAGES)('has the placeholders of the English texts in %s', (language) => {
    const placeholdersIn = (texts: object) => Object.entries(texts).map(([name, text]) => [name, text.match(/\{\w+\}/g)?.sort()]);
    expect(placeholdersIn(BUILT_IN_TEMPLATES[language])).toEqual(placeholdersIn(BUILT_IN_TEMPLATES.en));
  });

  const required = Object.keys(ALERT_PLACEHOLDERS).filter(
    (name) => !OPTIONAL_TEXTS.includes(name as never) && !(name in SPECIAL_TEXTS),
  );
  const sv = {
    ...Object.fromEntries(required.map((name) => [name, name])),
    lineName: 'Linje {name}',
    lineClosed: '{line} är inställd',
  };

  it('adds a language that has the texts of release 0.1.0', async () => {
    expect(required).toHaveLength(21);
    expect(await alertsOf(outages, { riderAlerts: { templates: { sv } } })).toMatchObject([
      { en: expect.any(String), sv: 'Linje R är inställd / untilFurtherNotice' },
    ]);
  });

  it.each([
    ['sv', {}, 'town is in Swedish, for which Stopgap has no wording, so its rider alerts are in English and French.'],
    ['sv', { templates: { sv } }, 'Rider alerts in Swedish do not say where each bus goes'],
    ['de', { languages: ['en'] }, 'town is in German, which publishing.riderAlerts.languages leaves out'],
    ['mul', {}, 'town names no language'],
    ['', {}, 'town names no language'],
  ])('warns of a feed in "%s" with the settings %#', async (language, riderAlerts, warning) => {
    const town = await network(TOWN, {}, { language });
    expect(languageWarnings(town, publishingSchema.parse({ riderAlerts }).riderAlerts)).toEqual([
      expect.stringContaining(warning),
    ]);
  });

  it.each([
    [{ templates: { sv: { lineClosed: '{line} är inställd' } } }, 'it lacks lineName'],
    [{ templates: { en: { lineClosed: '{route} is shut' } } }, '{route} is not a placeholder of this text, which has {line}'],
    [{ languages: ['en_GB'] }, 'use a language tag'],
  ])('refuses the settings %j', (riderAlerts, message) => {
    expect(publishingSchema.safeParse({ riderAlerts }).error?.issues[0].message).toContain(message);
  });
});
