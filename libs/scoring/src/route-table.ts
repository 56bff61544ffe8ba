import { excerpt, InputError, openTable, describeRows, ReadLog, type Column, type Row } from '#files';
import { centreOf } from '#geo';
import { StationFinder } from '#places';
import type { RouteIndex, Run, StopIndex, Timing } from '#schedule';
import { MINUTE, type EpochSeconds, type Seconds } from '#time';
import { AddedRuns, busRouteOf, SAME_STOP_METRES } from './added-runs.js';
import type { Changes, Context } from './model.js';

const NAME = ['route', 'line', 'name', 'route_id'];
const STOPS = ['stops', 'stop', 'stop_id', 'stations', 'station', 'stop_name'];
const FIGURES = {
  headway: ['headway_minutes', 'headway', 'every'],
  buses: ['buses', 'vehicles'],
  minutes: ['running_minutes', 'running_time', 'minutes'],
};
const LIMITS = { routes: 200, stops: 200, headway: [0.25, 1440], buses: [1, 1000], minutes: [1, 1440] };

type Figure = keyof typeof FIGURES;

interface Shuttle extends Partial<Record<Figure, number>> {
  readonly name: string;
  readonly line: number;
  readonly stops: StopIndex[];
}

function figureIn(row: Row, column: Column, figure: Figure, fail: (cause: string) => never): number | undefined {
  if (row.text(column) === '') return undefined;
  const [value, [least, most]] = [row.number(column), LIMITS[figure]];
  const isWhole = figure !== 'buses' || Number.isInteger(value);
  if (value >= least && value <= most && isWhole) return value;
  return fail(
    `${FIGURES[figure][0]} is "${excerpt(row.text(column))}", and must be a ${isWhole ? '' : 'whole '}number from ${least} to ${most}`,
  );
}

/** A row that is not understood would change the score unseen, so it is refused rather than skipped. */
async function readShuttles(file: string, bytes: Buffer, { timetable }: Context, runs: AddedRuns): Promise<Shuttle[]> {
  const log = new ReadLog();
  const table = await openTable(file, bytes, { required: [STOPS, [...FIGURES.headway, ...FIGURES.buses]], log });
  const [nameAt, stopsAt] = [NAME, STOPS].map((titles) => table.findColumn(...titles));
  const finder = new StationFinder(timetable);
  const shuttles: Shuttle[] = [];
  await table.forEach((row) => {
    const fail = (cause: string): never => {
      throw new InputError(`${file}, line ${row.line}: ${cause}.`);
    };
    const texts = row
      .text(stopsAt)
      .split(/[>→]/)
      .map((text) => text.trim());
    const name = row.text(nameAt);
    const last = shuttles.at(-1);
    const goesOn = last && texts.length === 1 && (name === '' || name === last.name);
    const shuttle: Shuttle = goesOn ? last : { name, line: row.line, stops: [] };
    if (!goesOn && shuttles.push(shuttle) > LIMITS.routes) fail(`there are more than the limit of ${LIMITS.routes} routes`);
    if (shuttle.stops.length + texts.length > LIMITS.stops) fail(`the route has more than the limit of ${LIMITS.stops} stops`);
    for (const text of texts) {
      const stops = finder.find(text);
      if (stops.length === 0) fail(`no stop has the id or name "${excerpt(text)}". Put > between stops`);
      if (stops.length > 1 && !finder.areOneStation(stops))
        fail(`several stations are called "${excerpt(text)}". Give the id, or feed:id`);
      const stop = runs.stopAt(stops.length > 1 ? centreOf(stops) : stops[0]);
      shuttle.stops.push(stop ?? fail(`no trip of the timetable calls within ${SAME_STOP_METRES} m of "${excerpt(text)}"`));
    }
    for (const figure of ['headway', 'buses', 'minutes'] as const) {
      shuttle[figure] ??= figureIn(row, table.findColumn(...FIGURES[figure]), figure, fail);
    }
  });
  if (log.skipped.length > 0) throw new InputError(`${describeRows(log.skipped[0])}.`);
  if (shuttles.length === 0) throw new InputError(`${file} has no rows.`);
  return shuttles;
}

const lengthOf = ({ arrivals }: Timing): Seconds => arrivals[arrivals.length - 1];

/** Both ways, with buses brought to both ends. With a headway and a number of buses, the longer headway holds. */
function runsOfShuttle(
  { stops, headway = 0, buses = Infinity, minutes }: Shuttle,
  route: RouteIndex,
  context: Context,
  added: AddedRuns,
): { runs: Run[]; buses: number } {
  const { times, window, firstDeparture } = context;
  const ways = [stops, stops.toReversed()].map((way) =>
    added.patternOf(
      route,
      way.map((stop) => ({ stop })),
    ),
  );
  const timingOf = (way: readonly StopIndex[], time: EpochSeconds): Timing => {
    const timing = times.timing(way, time);
    const stretch = (seconds: Seconds): Seconds => Math.round((seconds * (minutes ?? 0) * MINUTE) / lengthOf(timing));
    return minutes ? { arrivals: timing.arrivals.map(stretch), departures: timing.departures.map(stretch) } : timing;
  };
  const runs: Run[] = [];
  let needed = 0;
  for (let start = firstDeparture; start < window.until;) {
    const both = ways.map((pattern) => ({ pattern, timing: timingOf(pattern.stops, start), start: Math.round(start) }));
    const [out, back] = both.map(({ timing }) => lengthOf(timing) + times.recovery(lengthOf(timing)));
    const cycle = out + back;
    const step = Math.max(headway * MINUTE, cycle / buses, LIMITS.headway[0] * MINUTE);
    // The far end's departures keep step with the buses that come in there.
    runs.push(both[0], { ...both[1], start: Math.round(start + (out % step)) });
    needed = Math.max(needed, Math.min(buses, Math.ceil(cycle / step)));
    start += step;
  }
  return { runs, buses: needed };
}

/** Bus routes as a contingency plan lists them: the stops in order, and a headway or a number of buses. */
export async function readRouteTable(file: string, bytes: Buffer, context: Context): Promise<Changes> {
  const added = new AddedRuns(context.timetable);
  const routes = (await readShuttles(file, bytes, context, added)).map((shuttle) => {
    const place = `${file}, line ${shuttle.line}`;
    if (new Set(shuttle.stops).size < 2) throw new InputError(`${place}: a route needs two stops or more, with > between them.`);
    if (!(shuttle.headway ?? shuttle.buses)) throw new InputError(`${place}: a route needs headway_minutes or buses.`);
    return runsOfShuttle(shuttle, busRouteOf(context, file), context, added);
  });
  return {
    removed: [],
    added: routes.flatMap(({ runs }) => runs),
    buses: routes.reduce((sum, { buses }) => sum + buses, 0),
    warnings: [],
  };
}
