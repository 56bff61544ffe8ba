import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { loadTimetable } from '#schedule';
import { lacksShared, shared } from '#testing/shared';
import { clockTime, HOUR } from '#time';

function feedsIn(folder: string) {
  const paths = readdirSync(shared(folder), { recursive: true, encoding: 'utf8' });
  const feeds = paths.filter((path) => /(\.zip|stop_times\.txt)$/.test(path));
  return feeds.map((path) => `${folder}/${path.replace(/.stop_times\.txt$/, '')}`);
}

describe.skipIf(lacksShared())('real feeds', () => {
  test.each(lacksShared ? ['cities', 'quirks', 'alerts'].flatMap(feedsIn) : [])(
    '%s loads, and its times never go back',
    async (path) => {
      const timetable = await loadTimetable([shared(path)]);
      const timings = [...new Set(timetable.trips.map((trip) => trip.timing))];
      expect(timings.length).toBeGreaterThan(0);
      const goesBack = timings.filter(({ arrivals, departures }) =>
        arrivals.some((arrival, i) => !(departures[i] >= arrival && arrival >= (departures[i - 1] ?? 0))),
      );
      expect(goesBack).toEqual([]);
    },
  );

  test.each([
    ['cities/porto-alegre/bus.zip', '20190514'],
    ['cities/sao-paulo/rail.zip', '20190514'],
    ['quirks/berlin.zip', '20201224'],
    ['quirks/region-nord-v2', '20190115'],
  ])('%s has the runs that the referee reads on %s', async (path, date) => {
    const { readFeed } = await import(pathToFileURL(shared('referee', 'timetable.mjs')).href);
    const { origin, runs } = readFeed(shared(path), date);
    const timetable = await loadTimetable([shared(path)]);
    const ours = timetable.runsDuring({ from: origin, until: origin + 48 * HOUR }).filter((run) => run.serviceDate <= date);
    const described = ours.map(({ trip, serviceDate, startTime, start, pattern, timing }) => {
      const calls = pattern.stops.map((stop, i) => `${timetable.stops[stop].id} ${start - origin + timing.departures[i]}`);
      return `${trip.id} ${serviceDate} ${clockTime(startTime)}: ${calls}`;
    });
    const expected = runs.map(({ tripId, startDate, start, calls }) => {
      return `${tripId} ${startDate} ${clockTime(start)}: ${calls.map((call) => `${call.stop.id} ${call.departure}`)}`;
    });
    expect(described.sort()).toEqual(expected.sort());
  });
});
