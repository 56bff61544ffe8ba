/** From the places that a text names to what is closed on one line. */
import { pathMetres } from '#geo';
import type { Route, Timetable } from '#schedule';
import { findWays, linksAlong, stretchesOf } from '../section.js';
import type { Station } from '../stations.js';
import { LOOSE, type StationFits } from '../text/names.js';
import type { Heading, Statement } from '../text/statements.js';
import { has, type Compass, type Place } from '../text/terms.js';
import type { Track } from '../track.js';
import type { Reading } from './model.js';
import { cutAt, hasFarSide, passedThrough } from './readings.js';

export interface Line {
  readonly timetable: Timetable;
  readonly routes: readonly Route[];
  readonly track: Track;
  /** The stations that the selectors list, which tell apart two of one name. */
  readonly listed: readonly Station[];
}

export interface TextReading extends Reading {
  readonly statement: Statement;
  /** The words say whether trains pass through. "X is closed" does not. */
  readonly saysHow: boolean;
}

type Range = Extract<Place, { shape: 'range' }>;

export const rangesOf = (places: readonly Place[]): Range[] => places.filter((place) => place.shape === 'range');

/** The stations of the line that fit a name best. A loose fit counts only if it is the only one. */
export function stationsFor(fits: StationFits, { track, listed }: Line): Station[] {
  const found = [...fits].flatMap(([{ stops }, fit]) => {
    const station = stops.map(({ index }) => track.findStation(index)).find(Boolean);
    return station ? { station, fit } : [];
  });
  const best = Math.min(...found.map(({ fit }) => fit));
  const stations = found.filter(({ fit }) => fit === best).map(({ station }) => station);
  const picked = stations.filter((station) => listed.includes(station));
  if (picked.length > 0) return picked;
  // Words that are one station's whole name are no loose name for another.
  return best === LOOSE && (stations.length > 1 || Math.min(...fits.values()) < LOOSE) ? [] : stations;
}

/** Of several stations with one name, the nearest is meant. */
function waysOf({ from, to }: Range, line: Line): Station[][] {
  return to.flatMap((end) => {
    const pairs = stationsFor(from, line).flatMap((a) =>
      stationsFor(end, line).map((b) => (a === b ? [] : findWays(line.track, a, b))),
    );
    return pairs.filter((ways) => ways.length > 0).sort((a, b) => pathMetres(a[0]) - pathMetres(b[0]))[0] ?? [];
  });
}

export function listed(places: readonly Place[], shape: 'list' | 'except', line: Line): Station[] {
  const fits = places.flatMap((place) => (place.shape === shape ? place.stations : []));
  return [...new Set(fits.map((each) => stationsFor(each, line)).flatMap((stations) => (stations.length === 1 ? stations : [])))];
}

/** The ends of a range stay open unless they are termini, or the words take them in. */
export function rangeReading(track: Track, ways: readonly Station[][], isInclusive = false): Reading {
  const [section, ends] = [[...new Set(ways.flat())], ways.flatMap((way) => [way[0], way.at(-1)!])];
  const closed = section.filter((station) => isInclusive || !ends.includes(station) || !hasFarSide(track, station, section));
  return cutAt(track, closed, '', linksAlong(ways));
}

/** Trains turn short of stations at the end of a line, and pass through others. */
export function stationsReading(track: Track, stations: readonly Station[]): Reading[] {
  const stretches = stretchesOf(track, stations);
  const atEnd = stretches.filter((stretch) => stretch.some((station) => track.isTerminus(station)));
  const passed = stretches.filter((stretch) => !atEnd.includes(stretch)).flat();
  return [...atEnd.map((stretch) => cutAt(track, stretch, '')), ...(passed.length > 0 ? [passedThrough(passed, '')] : [])];
}

/** All that is left of the line once these ways are taken out. */
function restOf({ track }: Line, ways: readonly Station[][]): Reading[] {
  if (ways.length === 0) return [];
  const [open, kept] = [ways.flat(), linksAlong(ways)];
  const closed = track.stations.filter((station) => !open.includes(station));
  const gaps = linksAlong(track.courses).filter(
    ([a, b]) => open.includes(a) && open.includes(b) && !kept.some((link) => link.includes(a) && link.includes(b)),
  );
  return [
    ...stretchesOf(track, closed).map((stretch) => cutAt(track, stretch, '')),
    ...gaps.map((gap) => cutAt(track, [], '', [gap])),
  ];
}

export function advanceOf(compass: Compass, from: Station, to: Station): number {
  const [north, east] = [to.lat - from.lat, to.lon - from.lon];
  return { north, south: -north, east, west: -east }[compass];
}

/** One side of a station. Where nothing says which, it is the shorter. */
function sideOf(station: Station, line: Line, { compass, towards }: Heading, origin?: Station): Reading[] {
  const { track } = line;
  const sides = stretchesOf(
    track,
    track.stations.filter((other) => other !== station),
  ).sort((a, b) => a.length - b.length);
  const goal = towards && stationsFor(towards, line)[0];
  const fits = (side: Station[]): boolean =>
    compass
      ? side.reduce((sum, other) => sum + advanceOf(compass, station, other), 0) > 0
      : goal
        ? side.includes(goal)
        : !side.includes(origin!);
  return sides.length < 2
    ? []
    : sides
        .filter(fits)
        .slice(0, compass ? undefined : 1)
        .map((side) => cutAt(track, side, ''));
}

/** What one statement closes on a line; nothing where its places are on another. */
export function readStatement(statement: Statement, line: Line, places = statement.places): TextReading[] {
  const { event, subject, heading = {}, terms } = statement;
  const { track } = line;
  const of = (readings: readonly Reading[], saysHow: boolean): TextReading[] =>
    readings.map((reading) => ({ ...reading, statement, saysHow }));
  const [stations, spared] = [listed(places, 'list', line), listed(places, 'except', line)];
  const ranges = rangesOf(places)
    .map((range) => ({ range, ways: waysOf(range, line) }))
    .filter(({ ways }) => ways.length > 0);
  const beyond = places.flatMap((place) =>
    place.shape === 'beyond' ? stationsFor(place.station, line).map((station) => ({ ...place, station })) : [],
  );

  if (event === 'limited' && ranges.length > 0)
    return of(
      restOf(
        line,
        ranges.flatMap(({ ways }) => ways),
      ),
      true,
    );
  if (event === 'limited' || event === 'turned') {
    if (stations.length === 2 && !has(terms, 'from'))
      return of([rangeReading(track, findWays(track, stations[0], stations[1]))], true);
    const turn = stations.at(-1);
    if (!turn)
      return of(
        restOf(
          line,
          ranges.flatMap(({ ways }) => ways),
        ),
        true,
      );
    return of(sideOf(turn, line, heading, stations.length > 1 ? stations[0] : undefined), true);
  }
  const isPassed = event === 'skipped' || (subject === 'station' && event === 'closed');
  const stretches = ranges.flatMap(({ range, ways }) => {
    const isInclusive = range.isInclusive || (isPassed && !has(terms, 'between'));
    const reading = rangeReading(track, ways, isInclusive);
    if (!isPassed && spared.length === 0) return of([reading], true);
    const closed = reading.closed.filter((station) => !spared.includes(station));
    return of(closed.length > 0 ? stationsReading(track, closed) : [reading], event === 'skipped');
  });
  const sides = beyond.flatMap(({ station, compass }) =>
    sideOf(station, line, { ...heading, compass: compass ?? heading.compass }),
  );
  if (stretches.length + sides.length > 0) return [...stretches, ...of(sides, true)];
  const isCut = event === 'closed' && (subject === 'rail' || subject === 'service') && !has(terms, 'station');
  return of(
    isCut ? stretchesOf(track, stations).map((stretch) => cutAt(track, stretch, '')) : stationsReading(track, stations),
    event === 'skipped',
  );
}
