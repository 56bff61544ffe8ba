import { describe, expect, it } from 'vitest';
import { alertsSchema } from '#settings';
import { alert, type AlertFields, type SelectorText } from '#testing/alerts';
import { near, network } from '#testing/timetable';
import { detect } from '../support.js';
import { read, town } from './town.js';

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
