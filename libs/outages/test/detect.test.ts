import { describe, expect, it } from 'vitest';
import { alertsSchema } from '#settings';
import { alert, type AlertFields, type SelectorText } from '#testing/alerts';
import { at, DATE, near, network } from '#testing/timetable';
import { detect, summaryOf, trainsLeft } from './support.js';

const names = {
  A: 'Airport',
  B: 'Bridge',
  C: 'Centre',
  D: 'Docks',
  E: 'Eastgate',
  F: 'Ferry Road-Pier',
  N: 'Northside',
  O: 'Orchard',
};
const town = await network(
  `rail R every 10: A 0, B 4, C 8, D 12, E 16, F 20
   rail R every 30: A 0, B 4, C 8, N 12, O 16
   tram T every 10: P 0, D 4, Q 8
   700  1 every 10: X 0, Y 6`,
  { N: near('C', 2000), O: near('C', 4000), P: near('D', 2000, 'south'), Q: near('D', 2000) },
  { names, parentStations: true },
);

/** The outages of one alert, or why it is ignored. */
function read(selectors: SelectorText[], fields: AlertFields = {}, settings: object = {}, timetable = town): string {
  const { outages, ignored } = detect(timetable, [alert(selectors, fields)], settings);
  return [...outages.map(summaryOf), ...ignored.map(({ reason }) => reason)].join('; ');
}

describe('by the specification', () => {
  it.each<[string, SelectorText[], string]>([
    ['a route alone is the whole line', ['R'], 'R line'],
    ['several routes are one outage', ['R', 'T', '1'], 'R+T line'],
    ['stations in a row cut the line', ['R/D', 'R/E'], 'R segment D E'],
    ['a branch is a segment', ['R/N', 'R/O'], 'R segment N O'],
    ['one station is passed through', ['R/D'], 'R stations D'],
    ['a segment and a station apart are two outages', ['R/B', 'R/E', 'R/F'], 'R segment E F; R stations B'],
    ['every station is the whole line', ['T/P', 'T/D', 'T/Q'], 'T line'],
    ['a stop alone closes on every line that calls', ['/D'], 'R+T stations D'],
    ['stops alone make no claim about the track', ['/B', '/C'], 'R stations B C'],
    ['all the platforms of a station are the station', ['R/B-0', 'R/B-1'], 'R stations B'],
    ['the platforms of one direction limit it', ['R/D-1', 'R/E-1'], 'R segment D E direction 1'],
    ['direction_id limits it', [{ routeId: 'R', directionId: 0 }], 'R line direction 0'],
    ['both directions are no limit', [0, 1].map((directionId) => ({ routeId: 'R', directionId })), 'R line'],
    ['each direction may lose other stations', ['R/B-0', 'R/E-1'], 'R stations B direction 0; R stations E direction 1'],
    ['a wrong route_type does not hide a train', [{ routeId: 'R', routeType: 3 }], 'R line'],
    ['a wrong route_type does not make a bus a train', [{ routeId: '1', routeType: 2 }], 'not-rail'],
    ['an agency beside a route adds nothing', [{ agencyId: 'transit' }, 'T'], 'T line'],
    ['a route and all its stops apart are the whole line', ['T', '/P', '/D', '/Q'], 'T line'],
    ['a bus stop is no outage', ['/X'], 'not-rail'],
    ["a station's buses are no outage", [{ stopId: 'D', routeType: 3 }], 'not-rail'],
    ['a lift is no outage', [{ stopId: 'D', activities: ['USING_WHEELCHAIR'] }], 'not-rail'],
    ['ids that the timetable lacks are counted', ['Z', '/Z'], 'unknown-ids'],
    ['no selector is no outage', [], 'no-selectors'],
  ])('%s', (_, selectors, expected) => expect(read(selectors)).toBe(expected));

  it.each<[string, SelectorText[]]>([
    ['a stop is not in the timetable', ['R/B', 'R/Z']],
    ['the line does not call at the stop', ['R/P']],
    ['a route and some stops stand in separate selectors', ['R', '/B', '/C']],
    ['a route stands both alone and with a stop', ['R', 'R/B']],
    ['a route stands beside a stop that the timetable lacks', ['R', '/Z']],
    ['a selector has a field that we do not know', [{ routeId: 'R', stop: 'B' }]],
    ['the direction is neither 0 nor 1', [{ routeId: 'R', directionId: 2 }]],
    ['only a mode is named', [{ routeType: 2 }]],
  ])('the extent is unknown when %s', (_, selectors) => expect(read(selectors)).toBe('R unknown'));

  it('puts a whole agency to the operator', () => expect(read([{ agencyId: 'transit' }])).toBe('R+T unknown'));

  it('does not close a station for one of several platforms', async () => {
    const files = {
      'stops.txt':
        'stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station\nA,A,47,2,0,\nB,B,47,2.02,1,\nB1,B,47,2.02,0,B\nB2,B,47,2.02,0,B\nB3,B,47,2.02,0,B\nC,C,47,2.04,0,',
    };
    const station = await network(
      'rail R one-way: A 0, B1 4, C 8\nrail R one-way: A 0, B2 4, C 8',
      {},
      { parentStations: false, files },
    );
    expect(read(['R/B1'], {}, {}, station)).toBe('R unknown');
    expect(read(['R/B3'], {}, {}, station)).toBe('R unknown');
    expect(read(['R/B1', 'R/B2'], {}, {}, station)).toBe('R stations B');
  });

  it('is in doubt about an id that two feeds use, unless something says which', async () => {
    const twins = await network('rail 1 feed rail agency metro: A 0, B 4\nbus 1 feed bus agency buses: C 0, D 4');
    expect(read(['1'], {}, {}, twins)).toBe('1 unknown');
    expect(read([{ routeId: '1', agencyId: 'buses' }], {}, {}, twins)).toBe('not-rail');
    expect(read(['1'], {}, { feed: 'rail' }, twins)).toBe('1 line');
    expect(() => read(['1'], {}, { feed: 'tram' }, twins)).toThrow('the feeds are: rail, bus');
  });

  it('ignores other effects, closed alerts and periods that end before they start', () => {
    expect(read(['R'], { effect: 'DETOUR' })).toBe('not-an-outage');
    expect(read(['R'], { closed_timestamp: at('08:00') })).toBe('closed');
    expect(read(['R'], { periods: [[at('09:00'), at('08:00')]] })).toBe('empty-period');
  });

  it('says what closed and why', () => {
    expect(detect(town, [alert(['R/D', 'R/E'])]).outages[0]).toMatchObject({
      title: 'Line R between Centre and Ferry Road-Pier',
      reason: 'The alert has the effect NO_SERVICE. It lists the stations that lose their trains, and the line is cut there.',
    });
  });
});

describe('trips', () => {
  const departures = ['0800', '0810', '0820', '0830', '0840', '0850'];
  const trips = (fields: object = {}) =>
    departures.map((time) => ({ routeId: 'R', trip: { tripId: `R-0-${time}`, startDate: DATE }, ...fields }));

  it('are no outage when few, even beside their route', () => {
    expect(read(trips().slice(1))).toBe('few-trips');
    expect(read(['R', trips()[0]])).toBe('few-trips');
  });

  it('are an outage of just those trains when many, for as long as they run', () => {
    const { outages } = detect(town, [alert(trips())]);
    expect(Object.keys(trainsLeft(town, outages))).toEqual(departures.map((time) => `R-0-${time}`));
    expect(outages).toMatchObject([{ title: 'Line R, 6 trips', periods: [{ start: at('08:00'), end: at('09:10') + 1 }] }]);
  });

  it('lose only the stations listed with them', () => {
    const { outages } = detect(town, [alert([...trips({ stopId: 'E-0' }), ...trips({ stopId: 'F-0' })])]);
    expect(Object.values(trainsLeft(town, outages))).toEqual(departures.map(() => 'Airport Bridge Centre Docks'));
  });

  it('may be named by route, direction and start', () => {
    const named = departures.map((time) => ({
      trip: { routeId: 'T', directionId: 1, startDate: DATE, startTime: `8:${time.slice(2)}:00` },
    }));
    expect(detect(town, [alert(named)]).outages[0].trips?.map(({ tripId }) => tripId)).toEqual(
      departures.map((time) => `T-1-${time}`),
    );
  });

  it('are in doubt when the timetable lacks them, or they disagree about the stations', () => {
    expect(read(departures.map((time) => ({ routeId: 'R', trip: { tripId: time } })))).toBe('R unknown');
    expect(read([...trips({ stopId: 'E' }), trips({ stopId: 'B' })[0]])).toBe('R unknown');
  });
});

describe('words', () => {
  it.each<[string, SelectorText[], AlertFields]>([
    ['name a segment of a bare route', ['R'], { headline: 'No trains between Bridge and Docks' }],
    ['name one branch of a bare route', ['R'], { headline: 'No trains from Airport to Orchard' }],
    ['name a segment in the description', ['R'], { headline: 'Disruption', description: 'Buses run between Bridge and Docks.' }],
    ['name a segment in another language', ['R'], { headline: 'Trafic interrompu entre deux gares' }],
    ['name a station outside the segment', ['R/N', 'R/O'], { headline: 'No trains between Centre and Ferry Road' }],
    ['make the listed stations the ends', ['R/C', 'R/D', 'R/E'], { headline: 'No trains between Centre and Eastgate' }],
    ['speak of a stretch where two stations stand apart', ['R/B', 'R/E'], { headline: 'No trains between Bridge and Eastgate' }],
  ])('put the extent in doubt when they %s', (_, selectors, fields) => expect(read(selectors, fields)).toBe('R unknown'));

  it.each<[string, SelectorText[], AlertFields, string]>([
    [
      'are about the time of day',
      ['R'],
      { headline: 'No trains between 10 pm and 5 am', periods: [[at('22:00'), at('2026-09-16 05:00')]] },
      'R line',
    ],
    [
      'are about dates',
      ['R'],
      { headline: 'No trains between 14 and 16 September', periods: [[at('08:00'), at('22:00')]] },
      'R line',
    ],
    ['name every terminus', ['R'], { headline: 'No trains between Airport and Ferry Road or Orchard' }, 'R line'],
    ['advise another line', ['R'], { headline: 'Line R is suspended. Take the tram between Docks and Centre.' }, 'R line'],
    ['name the open ends', ['R/D', 'R/E'], { headline: 'No trains between Centre and Ferry Road' }, 'R segment D E'],
    ['name both directions', ['R/D'], { headline: 'Eastbound and westbound trains skip Docks' }, 'R stations D'],
  ])('raise no doubt when they %s', (_, selectors, fields, expected) => expect(read(selectors, fields)).toBe(expected));

  it('keep the track open when they say that trains pass through', () => {
    expect(read(['R/D', 'R/E'], { headline: 'Trains will not stop at Docks and Eastgate' })).toBe('R stations D E');
  });
});

describe('what publishes by itself', () => {
  const text = (headline: string) => ({ effect: 'UNKNOWN_EFFECT', headline });
  const stretch = text('No trains between Centre and Ferry Road');
  const only = (selectors: SelectorText[], fields: AlertFields, settings = {}) =>
    detect(town, [alert(selectors, fields)], settings).outages[0];

  it('is not text alone, which gives a proposal with its words', () =>
    expect(only(['R'], { ...text('Works'), description: 'Sorry. No trains between Bridge and Docks.' })).toMatchObject({
      extent: 'unknown',
      closedStations: [],
      proposed: { extent: 'segment', routeIds: ['R'], closedStations: ['C'], words: 'No trains between Bridge and Docks' },
    }));

  it('is the plain text of a trusted source, but no guess and no hedge', () => {
    expect(read(['R'], stretch, { trustText: true })).toBe('R segment D E F');
    expect(read(['R'], text('Trains may not run between Centre and Ferry Road'), { trustText: true })).toBe('R unknown');
    expect(read(['R'], text('Works between Centre and Ferry Road'), { trustText: true })).toBe('R unknown');
  });

  it('is nothing where cancellations are held', () =>
    expect(only(['R/D', 'R/E'], {}, { holdCancellations: true })).toMatchObject({
      extent: 'unknown',
      proposed: { closedStations: ['D', 'E'] },
    }));

  it.each<[string, SelectorText[], AlertFields, object]>([
    ['a route inside a trip', [{ trip: { routeId: 'R' } }], {}, { extent: 'line' }],
    ['a name for an id', ['t'], {}, { extent: 'line', routeIds: ['T'] }],
    ['a route id of an older timetable', ['old/B', 'old/C'], {}, { closedStations: ['B', 'C'] }],
    ['a time that cannot be read', ['R'], { activePeriod: [{ start: 'soon' }] }, { extent: 'line' }],
    ['a communication period alone', ['R'], { communicationPeriod: [{ start: at('07:00') }] }, { extent: 'line' }],
    ['a bus beside a station', ['1', '/B'], {}, { closedStations: ['B'] }],
    ['no selector', [], stretch, { routeIds: ['R'], closedStations: ['D', 'E', 'F'] }],
    ['the wrong line', ['T'], stretch, { routeIds: ['R'] }],
    [
      'translations that differ',
      ['R/D'],
      { headerText: { translation: [{ text: 'Docks is closed' }, { text: 'Station Eastgate fermée' }] } },
      { extent: 'stations' },
    ],
  ])('is not an alert with %s, which is proposed', (_, selectors, fields, proposed) =>
    expect(only(selectors, fields)).toMatchObject({ extent: 'unknown', proposed }),
  );

  it('is not both directions where the text gives one', () =>
    expect(only(['R/D'], { headline: 'Trains towards Airport do not call at Docks' })).toMatchObject({
      extent: 'unknown',
      directionId: 1,
    }));

  it('is not an advance notice, which is proposed for the day of its text unless it has an impact period', () => {
    const notice = {
      headline: 'No trains on Sunday 27 September',
      periods: [[at('07:00'), at('2026-10-01 00:00')]] as [number, number][],
    };
    expect(only(['R'], notice)).toMatchObject({
      extent: 'unknown',
      periods: [{ start: at('2026-09-27 00:00'), end: at('2026-09-28 05:00') }],
    });
    expect(only(['R'], { ...notice, impactPeriod: [{ start: at('09:00') }] }).extent).toBe('line');
  });

  it('ends when its text says, but not at an estimate', () => {
    const periods: [number, undefined][] = [[at('07:50'), undefined]];
    expect(only(['R'], { headline: 'No trains until 11:00', periods })).toMatchObject({
      extent: 'line',
      periods: [{ end: at('11:00') }],
    });
    expect(only(['R'], { headline: 'No trains until about 11:00', periods }).periods).toEqual([{ start: at('07:50') }]);
  });
});

describe('the mbta profile', () => {
  const mbta = (selectors: SelectorText[], fields: AlertFields = {}) =>
    read(selectors, { effect: 'DETOUR', ...fields }, { profile: 'mbta' });
  const end = (stopId: string) => ({ routeId: 'R', stopId, activities: ['EXIT', 'RIDE'] });

  it('keeps the ends of a segment open, but for a terminus', () => {
    expect(mbta(['R/C', 'R/D', 'R/E'])).toBe('R segment D');
    expect(mbta(['R/D', 'R/E', 'R/F'])).toBe('R segment E F');
  });

  it('cuts the line between adjacent ends, and closes no station', () => {
    expect(detect(town, [alert(['R/D', 'R/E'], { effect: 'DETOUR' })], { profile: 'mbta' }).outages).toMatchObject([
      { extent: 'segment', closedStations: [], cuts: [['D', 'E']] },
    ]);
  });

  it('forgives a missing platform', () => expect(mbta(['R/C-0', 'R/D-0', 'R/D-1', 'R/E-0', 'R/E-1'])).toBe('R segment D'));

  it('goes by the marked ends', () => {
    expect(mbta([end('C'), 'R/D', 'R/E'])).toBe('R segment D E');
    expect(mbta([end('C')])).toBe('nothing-closed');
  });

  it('lets trains through a closed station', () => {
    expect(mbta(['R/D', 'R/E'], { effect: 'NO_SERVICE', effect_detail: 'STATION_CLOSURE' })).toBe('R stations D E');
  });

  it('is in doubt about one station, a broken list, and a notice that only sounds like a closure', () => {
    expect(mbta(['R/D'])).toBe('R unknown');
    expect(mbta(['R/A', 'R/B', 'R/E'])).toBe('R unknown');
    expect(mbta(['R'], { effect: 'UNKNOWN_EFFECT', headline: 'Buses will replace trains' })).toBe('R unknown');
  });

  it('ignores bus detours at a station, and other notices', () => {
    expect(mbta(['1/X', '/D'])).toBe('not-rail');
    expect(mbta(['R'], { effect: 'UNKNOWN_EFFECT', headline: 'Bikes are allowed' })).toBe('not-an-outage');
  });
});

describe('the nyct profile', () => {
  const nyct = (selectors: SelectorText[], type = 'Planned - Part Suspended', timetable = town) =>
    read(
      selectors,
      { effect: undefined, 'transit_realtime.mercury_alert': { alert_type: type } },
      { profile: 'nyct' },
      timetable,
    );

  it.each<[string, SelectorText[], string]>([
    ['two stops beside a route are the ends, on that route alone', ['R', '/B', '/E'], 'R segment C D'],
    ['an end that is a terminus closes', ['R', '/D', '/F'], 'R segment E F'],
    ['a terminus alone closes', ['R', '/F'], 'R segment F'],
    ['the last few stations close', ['R', '/D', '/E', '/F'], 'R segment D E F'],
    ['stops paired with their route are the interior', ['R/D', 'R/E'], 'R segment D E'],
    ['one paired stop cuts the line', ['R/D'], 'R segment D'],
    ['one separate stop in mid-line is in doubt', ['R', '/D'], 'R unknown'],
    ['three separate stops are in doubt', ['R', '/A', '/C', '/E'], 'R unknown'],
    ['ends on two branches are in doubt', ['R', '/O', '/F'], 'R unknown'],
    ['an end off the line is in doubt', ['R', '/F', '/P'], 'R unknown'],
    ['an end that the timetable lacks is in doubt', ['R', '/F', '/Z'], 'R unknown'],
    ['a part suspension with no stop is in doubt', ['R'], 'R unknown'],
  ])('%s', (_, selectors, expected) => expect(nyct(selectors)).toBe(expected));

  it('tells a suspension from the normal timetable', () => {
    expect(nyct(['R'], 'Suspended')).toBe('R line');
    expect(nyct(['R'], 'No Scheduled Service')).toBe('not-an-outage');
  });

  it('cannot tell which way round a ring is closed', async () => {
    const places = Object.fromEntries([...'ABCD'].map((stop, i) => [stop, near('hub', 2000, 90 * i)]));
    const ring = await network('rail R: A 0, B 4, C 8, D 12, A 16', { hub: { lat: 47, lon: 2 }, ...places });
    expect(nyct(['R', '/B', '/D'], 'Part Suspended', ring)).toBe('R unknown');
  });
});

describe("a user's profile", () => {
  const own = (profile: object) => ({ profile: 'own', profiles: { own: profile } });

  it('tries its signals before those of the profile that it extends', () => {
    const settings = own({
      extends: 'mbta',
      signals: [
        { effect: 'REDUCED_SERVICE', means: 'closed' },
        { headline: '^test', means: 'nothing' },
      ],
    });
    expect(read(['R/C', 'R/D', 'R/E'], { effect: 'REDUCED_SERVICE' }, settings)).toBe('R segment D');
    expect(read(['R'], { effect: 'DETOUR' }, settings)).toBe('R line');
    expect(read(['R'], { effect: 'DETOUR', headline: 'TEST alert' }, settings)).toBe('not-an-outage');
  });

  it('sets each habit', () => {
    expect(read(['R/D'], {}, own({ singleStation: 'cut' }))).toBe('R segment D');
    expect(read(['R/D'], {}, own({ singleStation: 'unclear' }))).toBe('R unknown');
    expect(read(['R/B', 'R/E'], {}, own({ listing: 'ends' }))).toBe('R segment C D');
    expect(read(['R', '/D'], {}, own({ separateSelectors: 'alternatives' }))).toBe('R line; T stations D');
    expect(read([{ trip: { tripId: 'R-0-0800' } }], {}, own({ fewestTrips: 1 }))).toBe('R line');
  });

  it.each([
    [{ profile: 'paris' }, 'use spec, mbta, nyct'],
    [{ profiles: { a: { extends: 'b' }, b: { extends: 'a' } } }, 'cannot extend itself'],
    [{ profiles: { mbta: {} } }, 'taken by a built-in'],
    [own({ rangeWords: '(' }), 'not a valid regular expression'],
    [own({ signals: [{ means: 'closed' }] }), 'at least one of'],
  ])('%j is refused', (settings, message) => expect(() => alertsSchema.parse(settings)).toThrow(message));
});

describe('several entities', () => {
  const during = (id: string, from: string, until: string) => alert(['R'], { id, periods: [[at(from), at(until)]] });

  it('are one outage where they close the same thing at times that touch', () => {
    const { outages } = detect(town, [
      during('b', '09:00', '10:00'),
      during('c', '12:00', '13:00'),
      during('a', '08:00', '09:00'),
    ]);
    expect(outages).toMatchObject([
      { alertIds: ['a', 'b'], periods: [{ start: at('08:00'), end: at('10:00') }] },
      { alertIds: ['c'] },
    ]);
  });

  it('give an id that depends neither on theirs nor on the end', () => {
    const idOf = (entity: object) => detect(town, [entity]).outages[0].id;
    expect(idOf(during('a', '08:00', '09:00'))).toBe(idOf(during('b', '08:00', '11:00')));
    expect(idOf(during('a', '08:00', '09:00'))).not.toBe(idOf(during('a', '08:30', '09:00')));
  });
});
