import { describe, expect, it } from 'vitest';
import { alert, type SelectorText } from '#testing/alerts';
import { at, DATE, network } from '#testing/timetable';
import { detect, trainsLeft } from '../support.js';
import { read, town } from './town.js';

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
