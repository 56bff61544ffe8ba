import type { RouteIndex } from '#schedule';
import { HOUR } from '#time';
import type { Line, PatternFrequency } from './model.js';

/** Calls `first` to `last` of one pattern, which `other` makes too, `shift` places further along its own pattern. */
interface SharedStretch {
  readonly other: PatternFrequency;
  readonly first: number;
  readonly last: number;
  readonly shift: number;
}

function sharedStretches(one: PatternFrequency, others: readonly PatternFrequency[]): SharedStretch[] {
  const { stops } = one.pattern;
  const stretches: SharedStretch[] = [];
  for (const other of others) {
    const theirs = other.pattern.stops;
    for (let first = 0; first < stops.length - 1; first++) {
      for (let at = theirs.indexOf(stops[first]); at >= 0; at = theirs.indexOf(stops[first], at + 1)) {
        if (first > 0 && at > 0 && stops[first - 1] === theirs[at - 1]) continue;
        const shift = at - first;
        let last = first;
        while (last + 1 < stops.length && stops[last + 1] === theirs[last + 1 + shift]) last++;
        if (last > first) stretches.push({ other, first, last, shift });
      }
    }
  }
  return stretches;
}

/** A stretch that has not begun counts as well, since it shortens only the waits at later calls. */
function countsFor({ other, first, last, shift }: SharedStretch, alighting: number): boolean {
  return alighting <= first || (alighting <= last && other.pattern.canAlight[alighting + shift]);
}

function lineTo(alightings: readonly number[], { pattern, timing }: PatternFrequency, pool: readonly SharedStretch[]): Line {
  const length = alightings[alightings.length - 1] + 1;
  const stops = pattern.stops.slice(0, length);
  const perHour = stops.map(() => 0);
  for (const { other, first, last, shift } of pool) {
    for (let call = first; call < Math.min(last, length - 1); call++) {
      if (pattern.canBoard[call] && other.pattern.canBoard[call + shift]) perHour[call] += other.perHour;
    }
  }
  const canAlight = stops.map(() => false);
  for (const call of alightings) canAlight[call] = true;
  return {
    route: pattern.route,
    stops,
    waits: perHour.map((departures) => HOUR / 2 / departures),
    canAlight,
    timing:
      length === pattern.stops.length
        ? timing
        : { arrivals: timing.arrivals.slice(0, length), departures: timing.departures.slice(0, length) },
  };
}

/** One line for each set of patterns that a rider may take to some of this pattern's stops. */
function linesOfPattern(one: PatternFrequency, route: readonly PatternFrequency[]): Line[] {
  const stretches = sharedStretches(one, route);
  const groups: number[][] = [];
  for (let call = 1; call < one.pattern.stops.length; call++) {
    if (!one.pattern.canAlight[call]) continue;
    const group = groups.find(([known]) => stretches.every((stretch) => countsFor(stretch, known) === countsFor(stretch, call)));
    if (group) group.push(call);
    else groups.push([call]);
  }
  return groups
    .map((calls) =>
      lineTo(
        calls,
        one,
        stretches.filter((stretch) => countsFor(stretch, calls[0])),
      ),
    )
    .filter((line) => line.waits.some(Number.isFinite));
}

/** Whether `better`, from its call `shift` on, offers every ride of `line` at no more cost. */
function coversFrom(better: Line, line: Line, shift: number): boolean {
  let lead = Infinity;
  for (let call = 0; call < line.stops.length; call++) {
    const same = call + shift;
    if (better.stops[same] !== line.stops[call]) return false;
    const lag = Math.round(better.timing.arrivals[same]) - Math.round(line.timing.arrivals[call]);
    if (line.canAlight[call] && lead < Infinity && !(better.canAlight[same] && lag <= lead)) return false;
    if (line.waits[call] === Infinity) continue;
    if (better.waits[same] === Infinity) return false;
    const later = Math.round(better.timing.departures[same]) - Math.round(line.timing.departures[call]);
    lead = Math.min(lead, later + Math.round(line.waits[call]) - Math.round(better.waits[same]));
  }
  return true;
}

function covers(better: Line, line: Line): boolean {
  const shift = better.stops.indexOf(line.stops[0]);
  return shift >= 0 && coversFrom(better, line, shift);
}

function withoutCovered(lines: readonly Line[]): Line[] {
  let kept: Line[] = [];
  for (const line of lines) {
    if (!kept.some((other) => covers(other, line))) kept = [...kept.filter((other) => !covers(line, other)), line];
  }
  return kept;
}

/**
 * Going from a to b on a pattern costs its own ride, plus half the headway of all the patterns of its route that board at a,
 * alight at b and pass the same stops between. Taking trips away only drops choices and lengthens waits, hence Eq. 2.
 */
export function linesOf(patterns: readonly PatternFrequency[]): Line[] {
  const routes = new Map<RouteIndex, PatternFrequency[]>();
  for (const one of patterns) {
    if (!(one.perHour > 0)) continue;
    const route = routes.get(one.pattern.route);
    if (route) route.push(one);
    else routes.set(one.pattern.route, [one]);
  }
  return [...routes.values()].flatMap((route) => withoutCovered(route.flatMap((one) => linesOfPattern(one, route))));
}
