import { describe, expect, it } from 'vitest';
import { outageFromClosure, parseClosure, railLines } from '#outages';
import type { Timetable } from '#schedule';
import { at, near, network } from '#testing/timetable';
import { trainsLeft } from './support.js';

const names = { A: 'Aéroport', B: 'St. Jean', C: 'Centre', D: 'Market', E: 'Market' };
const town = await network(
  `rail R every 10: A 0, B 4, C 8, D 12, E 16
   bus  1 every 10: X 0, Y 6`,
  {},
  { names, parentStations: true },
);

const closedBy = (timetable: Timetable, text: string) =>
  outageFromClosure(timetable, parseClosure(timetable, text), {}).closedStations;

describe('a closure', () => {
  it('of a whole line lists all its stations', () => expect(closedBy(town, 'R')).toEqual([...'ABCDE']));

  it('of a segment closes both ends and all between, and cuts the track on either side', () => {
    expect(outageFromClosure(town, parseClosure(town, 'R:D..B'), {})).toMatchObject({
      extent: 'segment',
      closedStations: ['D', 'C', 'B'],
      cuts: ['AB', 'BC', 'CD', 'DE'].map((pair) => [...pair]),
      title: 'Line R between Market and St. Jean',
    });
  });

  it('takes a station by its name, in any case and with no accents, or by a platform', () => {
    expect(closedBy(town, 'r: aeroport .. st jean')).toEqual(['A', 'B']);
    expect(closedBy(town, 'R:C-1')).toEqual(['C']);
  });

  it('reads ids that hold colons', async () => {
    const metro = await network('metro IDF:M:1 every 10: IDF:1 0, IDF:2 2, IDF:3 4');
    expect(closedBy(metro, 'IDF:M:1')).toHaveLength(3);
    expect(closedBy(metro, 'IDF:M:1:IDF:2..IDF:3')).toEqual(['IDF:2', 'IDF:3']);
  });

  it('does not take a route and a station for another route with a like name', async () => {
    const metro = await network('metro 1 every 10: 2 0, 3 2, 4 4\nmetro 1-2 every 10: 7 0, 8 2');
    expect(parseClosure(metro, '1:2')).toMatchObject({ routeId: '1', fromStationId: '2' });
  });

  it('closes both directions where each has its own stop and there is no parent station', async () => {
    const places = { A2: near('A1', 20), B2: near('B1', 150), C2: near('C1', 20) };
    const tram = await network('tram T every 10 one-way: A1 0, B1 2, C1 4\ntram T every 10 one-way: C2 0, B2 2, A2 4', places, {
      parentStations: false,
      names: { B1: 'Bridge', B2: 'Bridge' },
    });
    expect(closedBy(tram, 'T:Bridge')).toEqual(['B1', 'B2']);
    expect(closedBy(tram, 'T:B2..C1')).toEqual(['B1', 'B2', 'C1', 'C2']);
  });

  it('cuts both directions where their platforms are staggered and named apart', async () => {
    const places = {
      A2: near('A1', 100, 'west'),
      B2: near('B1', 100, 'west'),
      C2: near('C1', 100, 'west'),
      D2: near('D1', 100, 'west'),
    };
    const names = { B1: 'Bridge (EB)', B2: 'Bridge (WB)' };
    const tram = await network(
      'tram T at 08:00 one-way: A1 0, B1 2, C1 4, D1 6\ntram T at 08:00 one-way: D2 0, C2 2, B2 4, A2 6',
      places,
      { names },
    );
    const outage = outageFromClosure(tram, parseClosure(tram, 'T:Bridge'), {});
    expect(railLines(tram)[0].stations).toHaveLength(4);
    expect(outage.title).toBe('Line T at Bridge');
    expect(trainsLeft(tram, [outage])).toEqual({ 'T-0-0800': 'C1 D1', 'T.2-0-0800': 'D2 C2' });
  });

  it('closes both streets where the directions part', async () => {
    const tram = await network(
      'tram T every 10 one-way: A 0, North 2, C 4, D 6\ntram T every 10 one-way: D 0, C 2, South 4, A 6',
      {
        South: near('North', 900, 'south'),
      },
    );
    expect(closedBy(tram, 'T:A..C').toSorted()).toEqual(['A', 'C', 'North', 'South']);
  });

  it('needs the feed where two share the id of a rail route, but not where one is a bus', async () => {
    const twins = await network(
      'rail 1 feed east: A 0, B 4\nrail 1 feed west: C 0, D 4\nrail 2 feed east: A 0, E 4\nbus 2 feed west: C 0, F 4',
    );
    expect(() => parseClosure(twins, '1')).toThrow('fits several rail routes. Name one of:\n  east/1');
    expect(parseClosure(twins, 'west/1:C')).toMatchObject({ feed: 'west', routeId: '1' });
    expect(parseClosure(twins, '2')).toEqual({ feed: 'east', routeId: '2' });
  });

  it.each([
    ['Q:A..B', 'No rail route is called "Q". The rail routes are:\n  R'],
    ['1', 'Route "1" is not a rail route (its route_type is 3)'],
    ['R:A..Z', 'Line R has no station "Z". Its stations are:\n  A (Aéroport)\n  B (St. Jean)'],
    ['R:jean', 'Line R has no station "jean". Did you mean "St. Jean"?\n  B (St. Jean)'],
    ['R:Aeropotr', 'Did you mean "Aéroport"?'],
    ['R:Centre Station', 'Did you mean "Centre"?'],
    ['R:Mark', 'Did you mean one of these?\n  D (Market)\n  E (Market)'],
    ['Line R', 'No rail route is called "Line R". Did you mean "R"?'],
    ['R:Market', 'several stations called "Market". Use an id:\n  D (Market)\n  E (Market)'],
    ['R:A..', 'Write ROUTE, ROUTE:STATION or ROUTE:FROM..TO'],
    ['R:', 'Write ROUTE, ROUTE:STATION or ROUTE:FROM..TO'],
  ])('"%s" is refused with what to do', (text, message) => expect(() => parseClosure(town, text)).toThrow(message));

  it('must end after it starts', () => {
    expect(() => outageFromClosure(town, { routeId: 'R' }, { start: at('09:00'), end: at('08:00') })).toThrow('must end after');
  });
});

describe('railLines', () => {
  it('lists the longest course in order, then each branch, with the track between them', async () => {
    const branched = await network('rail R: A 0, B 4, C 8, D 12\nrail R: A 0, B 4, N 8\nrail R: A 0, D 9\nbus 1: X 0, Y 5', {
      N: near('B', 2000),
    });
    const lines = railLines(branched).map(({ stations }) =>
      stations.map(({ id, neighbours }) => `${id}:${neighbours.toSorted().join('')}`),
    );
    expect(lines).toEqual([['A:B', 'B:ACN', 'C:BD', 'D:C', 'N:B']]);
  });
});
