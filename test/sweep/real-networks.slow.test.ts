/** On each network, RUNS closures are published with their trains alone, and PLANS more with a plan for the buses. */
import { readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { randomInt, randomLcg } from 'd3-random';
import { describe, expect, test } from 'vitest';
import { groupBy } from '#collections';
import { loadTimetable, type ScheduledRun, type Timetable } from '#schedule';
import { City } from '#stopgap';
import { hasShared, lacksShared, shared } from '#testing/shared';
import { DAY, formatLocal, HOUR, MINUTE, serviceDayOrigin } from '#time';
import { faultsIn, type Intent } from './judge.js';
import { LOW_EFFORT, trainsAlone, withPlan } from './publish.js';

const { SEED = '42', RUNS = '2', PLANS = '0' } = process.env;

/** Each zip, and each folder of tables, is a network. A city's feeds for rail and bus are one. */
function networks(): [name: string, gtfs: string[]][] {
  const paths = ['cities', 'street', 'quirks', 'alerts', 'cases'].flatMap((top) =>
    readdirSync(shared(top), { recursive: true, encoding: 'utf8' }).map((path) => join(shared(top), path)),
  );
  const feeds = paths.flatMap((path) => (path.endsWith('.zip') ? path : path.endsWith('stop_times.txt') ? dirname(path) : []));
  const nameOf = (feed: string) => relative(shared(), /(bus|rail)\.zip$|inputs.[^/]+.[^/]+$/.test(feed) ? dirname(feed) : feed);
  return [...groupBy(feeds.sort(), nameOf)];
}

type Draw = (below: number) => number;

/** The trains of a day that has some. */
function drawDay(timetable: Timetable, draw: Draw): ScheduledRun[] {
  const rail = timetable.routes.filter(({ mode, index }) => mode === 'rail' && timetable.patternsOf(index).length > 0);
  for (let tries = 0; tries < 200 && rail.length > 0; tries++) {
    const route = rail[draw(rail.length)];
    const { firstDate, lastDate, timeZone } = timetable.feeds.find(({ name }) => name === route.feed)!;
    const [first, last] = [firstDate, lastDate].map((date) => serviceDayOrigin(date, timeZone));
    const from = first + DAY * draw(Math.round((last - first) / DAY) + 1);
    const runs = timetable.runsDuring({ from, until: from + DAY }, new Set([route.index]));
    if (runs.length > 0) return runs;
  }
  return [];
}

/** Around one train of the day, so at any time that there is service. A third close the line, and the rest some of its calls. */
function drawClosure(timetable: Timetable, draw: Draw): Intent | undefined {
  const runs = drawDay(timetable, draw);
  if (runs.length === 0) return undefined;
  const { pattern, start } = runs[draw(runs.length)];
  const route = timetable.routes[pattern.route];
  const from = start - draw(30 * MINUTE);
  const line = { close: `${route.feed}/${route.id}`, routes: [route], window: { from, until: from + HOUR + draw(3 * HOUR) } };
  if (draw(3) === 0) return line;
  const stops = pattern.stops.map((stop) => timetable.stops[stop]);
  const first = draw(stops.length);
  // Between two stations of a ring, or of a trip out and back, the shorter way is meant.
  const longest = new Set(stops.map(({ name }) => name)).size < stops.length ? Math.floor(stops.length / 8) : stops.length;
  const last = first + draw(Math.min(longest + 1, stops.length - first));
  const ends = [stops[first].id, stops[last].id];
  return { ...line, close: `${line.close}:${(draw(2) ? ends : ends.reverse()).join('..')}`, segment: { stops, first, last } };
}

describe.skipIf(lacksShared())(`no train calls at a closed station or crosses a cut, with SEED=${SEED}`, () => {
  test.for(hasShared ? networks() : [['any', []]])('on %s', { timeout: 0 }, async ([, gtfs], { skip }) => {
    const timetable = await loadTimetable(gtfs);
    const source = randomLcg(Number(SEED));
    const draw: Draw = (below) => randomInt.source(source)(below)();
    const city = Number(PLANS) > 0 ? await City.open({ inputs: { gtfs }, planning: LOW_EFFORT }) : undefined;
    try {
      for (let run = 0; run < Number(RUNS) + Number(PLANS); run++) {
        const intent = drawClosure(timetable, draw) ?? skip('it has no train');
        const [at, until] = [intent.window.from, intent.window.until].map((time) => formatLocal(time, timetable.timeZone));
        const publishing = run < Number(PLANS) ? withPlan(city!, intent, 5 * draw(2)) : trainsAlone(timetable, intent);
        const faults = await publishing.then((files) => faultsIn(files, timetable, intent)).catch((error) => [error.stack]);
        expect.soft(faults.slice(0, 3), `--close '${intent.close}' from ${at} until ${until}`).toEqual([]);
      }
    } finally {
      city?.close();
    }
  });
});
