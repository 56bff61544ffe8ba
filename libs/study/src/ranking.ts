import type { Outage, TileReport } from '#events';
import { InputError } from '#files';
import { metresBetween, type Point } from '#geo';
import { outageFromClosure, railLines } from '#outages';
import type { StudyArea } from '#places';
import type { Timetable } from '#schedule';
import { formatLocal, type TimeWindow } from '#time';
import { areaTest, coursesOf } from './courses.js';
import { lossOf } from './loss.js';
import type { LineLoss, Loss, Ranking, StudyRequest } from './model.js';

export interface RankingRequest extends StudyRequest {
  readonly measured: TimeWindow;
  /** One area and time for all the lines, or their losses could not be compared. */
  readonly area: StudyArea;
  /** The tiles of that area under an outage, with nothing done. */
  readonly assess: (outage: Outage) => TileReport[];
}

/** The share of accessibility that goes: the residents' where they are known, else the tiles'. */
export function costOf(loss: Loss): number {
  return 1 - (loss.residentsShareOfNormal ?? loss.shareOfNormal);
}

/** The median of the stations, which a long regional line does not drag out of town as it does their mean. */
export function centreOfRail(timetable: Timetable): Point {
  const stations = railLines(timetable).flatMap((line) => line.stations);
  if (stations.length === 0)
    throw new InputError('The timetable has no rail line. Add the feed that has the trains with --gtfs.');
  const median = (axis: keyof Point): number =>
    stations.map((station) => station[axis]).sort((a, b) => a - b)[stations.length >> 1];
  return { lat: median('lat'), lon: median('lon') };
}

/** Closes each rail line in turn. */
export function rankLines(request: RankingRequest): Ranking {
  const { network, name, area, measured } = request;
  const { timetable } = network;
  const isWithin = (point: Point): boolean => metresBetween(area.centre, point) <= area.radiusMetres;
  const running = new Set(timetable.runsDuring(measured).map((run) => run.pattern.route));
  const all = railLines(timetable);
  const active = all.filter(({ route, stations }) => running.has(route.index) && stations.some(isWithin));
  if (active.length === 0) {
    const when = formatLocal(measured.from, timetable.timeZone);
    throw new InputError(`No train runs in the study area at ${when}. Choose another time, centre or radius.`);
  }

  const lines: LineLoss[] = [];
  let tiles: TileReport[] = [];
  for (const { route, stations } of active) {
    request.onProgress?.(`Closing line ${lines.length + 1} of ${active.length}: ${route.name}`);
    const line = { feed: route.feed, routeId: route.id };
    tiles = request.assess(outageFromClosure(timetable, line, {}));
    const disrupted = tiles.map((tile) => tile.disrupted);
    lines.push({
      ...line,
      name: route.name,
      longName: route.longName,
      ...lossOf(tiles, disrupted),
      stations: stations.filter(isWithin).map(({ lat, lon }) => ({ lat, lon })),
      disrupted,
    });
  }

  return {
    version: 1,
    kind: 'ranking',
    name,
    timeZone: timetable.timeZone,
    measured,
    opportunityName: network.opportunityName,
    hasResidents: network.hasResidents,
    warnings: network.assumptions,
    lines: lines.sort((a, b) => costOf(b) - costOf(a)),
    idleLines: [...new Set(all.filter((line) => !active.includes(line)).map(({ route }) => route.name))],
    tileMetres: area.tileMetres,
    tiles: tiles.map(({ lat, lon, opportunities, residents, normal }) => ({ lat, lon, opportunities, residents, normal })),
    courses: coursesOf(timetable, measured, areaTest(tiles, area.tileMetres)),
  };
}
