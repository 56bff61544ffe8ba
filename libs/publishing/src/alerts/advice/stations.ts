import { entryOf } from '#collections';
import type { Outage } from '#events';
import { metresBetween } from '#geo';
import { railLines, windowsOf } from '#outages';
import type { Route, Station, StopIndex, Timetable } from '#schedule';
import { mapInSlices, overlaps, type EpochSeconds, type TimeWindow } from '#time';
import type { Draft } from '../draft.js';
import { nameOf, type BusTrip, type PublishedBuses } from './buses.js';
import { choose, isFrequent, type Choice } from './choice.js';
import { draftsOf, type Advice, type BusAdvice, type Trains } from './station-texts.js';
import { strandings, type Stranding } from './stranded.js';
import { endOfHour, LONGEST_WAIT, spellsOf } from './timing.js';
import { PublishedTrains } from './trains.js';
import { Walks, waysOn } from './ways-on.js';

const STATIONS_NAMED = 4;
/** A walk on streets over the straight line. */
const DETOUR = 1.3;
/** Riders walk this many times as far to a train, or to the only frequent bus, as to any other bus. */
const LONG_WALK = 2;

/** How to go on from each closed station, and from each at which trains now end. */
export async function stationAlerts(
  timetable: Timetable,
  outages: readonly Outage[],
  buses: PublishedBuses,
  window: TimeWindow,
  walkMetres: number,
): Promise<Draft[]> {
  const drafts: Draft[][] = [];
  const closures = outages.filter(({ extent, trips }) => extent !== 'unknown' && !trips);
  for (const { holding, during } of phasesOf(closures, window)) {
    const { stranded, open: linesAt } = strandings(timetable, railLines(timetable), holding);
    const open = new Set(linesAt.keys());
    const walks = new Walks(timetable, [...open, ...stranded.map(({ station }) => station)], walkMetres);
    const longWalks = new Walks(
      timetable,
      stranded.map(({ station }) => station),
      LONG_WALK * walkMetres,
    );
    const ahead = { from: during.from, until: during.until + 2 * LONGEST_WAIT };
    const trains = new PublishedTrains(timetable, linesAt, outages, ahead);
    const byRoute = new Map<Route, BusTrip[]>();
    const alertsAt = (stranding: Stranding): Draft[] => {
      const scheduled = busRoutesAt(timetable, walks.stopsNear(stranding.station)).flatMap((route) =>
        entryOf(byRoute, route, () => buses.scheduled(ahead, new Set([route.index]))),
      );
      const ways = waysOn(stranding, [...buses.added, ...scheduled], walks, open);
      const further = waysOn(stranding, buses.added, walks, open, longWalks.stopsNear(stranding.station)).filter(
        ({ kind, metres }) => kind === 'sent' && metres > walkMetres,
      );
      const onFoot = withinWalk(stranding, open, LONG_WALK * walkMetres);
      const spells = spellsOf<Advice>(during, (from) => {
        const near = choose(ways, from, open);
        const wider = further.length === 0 || near.some(isFrequent) ? near : choose([...ways, ...further], from, open);
        const chosen = wider.some(isFrequent) ? wider : near;
        const walked = firstWithTrains(onFoot, trains, from);
        if (!walked && chosen.length === 0) return undefined;
        const walk = walked && { ...walked.trains, metres: onStreets(metresBetween(stranding.station, walked.station)) };
        const facts = { buses: chosen.map((choice) => busAdvice(timetable, choice, trains, from)), walk };
        return { facts, until: Math.min(endOfHour(from), ...chosen.map(({ until }) => until)) };
      });
      return spells.flatMap((each) => draftsOf(timetable, stranding, each));
    };
    drafts.push(...(await mapInSlices(stranded, alertsAt)));
  }
  return drafts.flat();
}

function busRoutesAt(timetable: Timetable, near: ReadonlyMap<StopIndex, unknown>): Route[] {
  const callsThere = ({ index }: Route): boolean =>
    timetable.patternsOf(index).some(({ stops }) => stops.some((stop) => near.has(stop)));
  return timetable.routes.filter((route) => route.mode === 'bus' && callsThere(route));
}

/** The open stations worth walking to: those of the rider's own line first, then the nearest. */
function withinWalk({ station, wanted, hasNoTrain }: Stranding, open: ReadonlySet<Station>, limit: number): Station[] {
  return [...open]
    .filter((other) => other !== station && (hasNoTrain || wanted.has(other)) && metresBetween(station, other) <= limit)
    .sort((a, b) => Number(wanted.has(b)) - Number(wanted.has(a)) || metresBetween(station, a) - metresBetween(station, b));
}

/** The window, cut wherever an outage starts or ends. */
function phasesOf(outages: readonly Outage[], window: TimeWindow): { holding: Outage[]; during: TimeWindow }[] {
  const edges = outages.flatMap((outage) => windowsOf(outage)).flatMap(({ from, until }) => [from, until]);
  const cuts = [...new Set([window.from, window.until, ...edges.filter((time) => window.from < time && time < window.until)])];
  cuts.sort((a, b) => a - b);
  return cuts.slice(1).flatMap((until, index) => {
    const during = { from: cuts[index], until };
    const holding = outages.filter((outage) => windowsOf(outage).some((each) => overlaps(each, during)));
    return holding.length > 0 ? { holding, during } : [];
  });
}

const onStreets = (metres: number): number => Math.max(10, Math.round((metres * DETOUR) / 10) * 10);

function firstWithTrains(
  stations: readonly Station[],
  trains: PublishedTrains,
  from: EpochSeconds,
): { station: Station; trains: Trains } | undefined {
  const station = stations.find((each) => trains.linesFrom(each, from).length > 0);
  return (
    station && {
      station,
      trains: { station: station.name, lines: trains.linesFrom(station, from).map(({ name }) => ({ name })) },
    }
  );
}

function busAdvice(
  timetable: Timetable,
  { way, timing, stations, isShuttle }: Choice,
  trains: PublishedTrains,
  from: EpochSeconds,
): BusAdvice {
  const change = firstWithTrains(stations, trains, from);
  // A few from along the way, the last among them.
  const count = Math.min(STATIONS_NAMED, stations.length);
  const named = new Set(
    Array.from({ length: count }, (_, index) => stations[Math.ceil(((index + 1) * stations.length) / count) - 1]),
  );
  return {
    ...{
      bus: way.bus,
      towards: way.towards,
      stop: nameOf(timetable, way.stop),
      metres: onStreets(way.metres),
      timing,
      isShuttle,
    },
    stations: stations.filter((station) => named.has(station) || station === change?.station).map(({ name }) => name),
    change: change?.trains,
  };
}
