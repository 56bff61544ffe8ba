import type { Loading, Party } from '#accessibility';
import { entryOf } from '#collections';
import type { RouteIndex, Run, StopIndex, Timetable } from '#schedule';
import { HOUR, type EpochSeconds, type TimeWindow } from '#time';
import { isInside } from '../area.js';
import type { Count, Counter, CountTable, DemandRequest } from '../model.js';
import { Periods } from '../periods.js';

/** What a count says of a part of the window. */
export interface Target {
  readonly counter: Counter;
  readonly during: TimeWindow;
  riders: number;
}

/** Finds the targets that a boarding counts towards. */
class TargetIndex {
  private readonly byStop = new Map<StopIndex, Target[]>();
  private readonly byRoute = new Map<RouteIndex, Target[]>();

  constructor(targets: readonly Target[]) {
    for (const target of targets) {
      const { stops, routes = [] } = target.counter;
      if (stops) for (const stop of stops) entryOf(this.byStop, stop, (): Target[] => []).push(target);
      else for (const route of routes) entryOf(this.byRoute, route, (): Target[] => []).push(target);
    }
  }

  visit(route: RouteIndex, stop: StopIndex, time: EpochSeconds, visit: (target: Target) => void): void {
    const consider = (target: Target): void => {
      const { counter, during } = target;
      if (during.from <= time && time < during.until && counter.routes?.includes(route) !== false) visit(target);
    };
    this.byStop.get(stop)?.forEach(consider);
    this.byRoute.get(route)?.forEach(consider);
  }
}

/** The share of a counter's stops that lie in the area. Riders who board outside it are not estimated. */
function shareInside({ stops, routes = [] }: Counter, { network: { timetable }, area }: TargetRequest): number {
  if (!area) return 1;
  const own = stops ?? [...new Set(routes.flatMap((route) => timetable.patternsOf(route).flatMap((pattern) => pattern.stops)))];
  return own.filter((stop) => isInside(area, timetable.stops[stop])).length / Math.max(1, own.length);
}

function multiplyByDepartures(targets: readonly Target[], runs: readonly Run[]): void {
  if (targets.length === 0) return;
  const index = new TargetIndex(targets);
  const departures = new Map<Target, number>();
  const count = (target: Target): void => void departures.set(target, (departures.get(target) ?? 0) + 1);
  for (const { pattern, timing, start } of runs) {
    for (let call = 0; call < pattern.stops.length - 1; call++) {
      if (pattern.canBoard[call]) index.visit(pattern.route, pattern.stops[call], start + timing.departures[call], count);
    }
  }
  for (const target of targets) target.riders *= departures.get(target) ?? 0;
}

type TargetRequest = Pick<DemandRequest, 'network' | 'area' | 'window' | 'capacityOf'>;

export function targetsOf({ counts }: CountTable, request: TargetRequest, runs: readonly Run[]): Target[] {
  const periods = new Periods(
    counts.map(({ period }) => period),
    request,
  );
  const shares = new Map<Counter, number>();
  const targetsOfCount = ({ counter, period, riders, per }: Count): Target[] => {
    const inside = entryOf(shares, counter, () => shareInside(counter, request));
    return (inside > 0 ? periods.partsOf(period) : []).map(({ during, share }) => {
      const times = { period: share, hour: (during.until - during.from) / HOUR, departure: 1 }[per];
      return { counter, during, riders: riders * times * inside };
    });
  };
  const perDeparture = counts.filter(({ per }) => per === 'departure').flatMap(targetsOfCount);
  multiplyByDepartures(perDeparture, runs);
  return counts
    .filter(({ per }) => per !== 'departure')
    .flatMap(targetsOfCount)
    .concat(perDeparture);
}

/** The parties that each target counts, once for each boarding. A party belongs to the time at which it sets out. */
export function partiesCounted(
  targets: readonly Target[],
  { routes }: Timetable,
  runs: readonly Run[],
  parties: readonly Party[],
  { legs }: Loading,
): Map<Target, number[]> {
  const index = new TargetIndex(targets);
  const counted = new Map(targets.map((target): [Target, number[]] => [target, []]));
  parties.forEach(({ leave }, party) => {
    let wasOnTrain = false;
    for (let leg = legs.starts[party]; leg < legs.starts[party + 1]; leg++) {
      const { route, stops } = runs[legs.run[leg]].pattern;
      const isTrain = routes[route].mode === 'rail';
      const passesGates = !(wasOnTrain && isTrain);
      index.visit(route, stops[legs.board[leg]], leave, (target) => {
        if (passesGates || !target.counter.atGates) counted.get(target)?.push(party);
      });
      wasOnTrain = isTrain;
    }
  });
  return counted;
}
