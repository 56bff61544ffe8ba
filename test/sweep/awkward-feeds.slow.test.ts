import { describe, expect, test } from 'vitest';
import { loadTimetable } from '#schedule';
import { City } from '#stopgap';
import { lacksShared, shared } from '#testing/shared';
import { LOW_EFFORT } from './publish.js';
import { publishedTrains } from './published-trains.js';

async function plan(gtfs: string, close: string, at: string) {
  const city = await City.open({ inputs: { gtfs: [gtfs] }, planning: LOW_EFFORT });
  const disruption = await city.disruption({ close: [close], at });
  const { files } = await city.files(disruption, await city.plan(disruption).finally(() => city.close()));
  const timetable = await loadTimetable([gtfs]);
  const [{ name }] = timetable.feeds;
  const { from, until } = disruption.window;
  const trains = publishedTrains(timetable, name, files.get(`${name}.trip-updates.pb`) as Uint8Array, disruption.window);
  const callsOn = (line: string) =>
    trains
      .flatMap(({ route, calls }) => (route.name === line ? calls : []))
      .filter((call) => from <= call.arrival && call.departure < until);
  return { city, callsOn };
}

describe.skipIf(lacksShared())('real feeds', () => {
  test('a tram is planned for on a regional network, most of whose lines lie outside the study area', async () => {
    const { callsOn } = await plan(shared('quirks', 'transilien.zip'), 'T4', '2017-01-17T07:00');
    expect([callsOn('T4').length, callsOn('E').length > 0]).toEqual([0, true]);
  });

  test('a tunnel whose platforms are named apart is closed in both directions', async () => {
    const { city, callsOn } = await plan(shared('quirks', 'seattle.zip'), 'Link:621..1121', '2017-12-01T07:00');
    expect(city.railLines().find(({ name }) => name === 'Link')!.stations).toHaveLength(16);
    const served = [...new Set(callsOn('Link').map(({ stop }) => stop.name))];
    expect(served.filter((name) => /Westlake|Pioneer|Intl Distr|Univ\w* St /.test(name))).toEqual([]);
    expect(served.join()).toContain('Capitol Hill');
  });

  test('closing one of two lines on a trunk tells of the other, and a short name gets a suggestion', async () => {
    const city = await City.open({ inputs: { gtfs: [shared('street', 'st-louis', 'gtfs.zip')] } });
    const closing = (...close: string[]) => city.disruption({ close, at: '2024-04-16T07:00' });
    const [red, blue] = ['MLR', 'MLB'].map((line) => `${line}:Grand MetroLink Station`);
    expect((await closing(red)).warnings).toEqual([expect.stringContaining('Line MLB also runs between')]);
    expect((await closing(red, blue)).warnings).toEqual([]);
    await expect(closing('MLR:Grand')).rejects.toThrow('Did you mean "GRAND METROLINK STATION"?');
  });
});
