import { metresBetween, PointIndex } from '#geo';
import type { Stop } from '../model.js';
import { areAlike, differByPlatformAlone, plainName } from './names.js';
import { faceEachOther, shareLine, shareTrip, type Place } from './places.js';

/** No two stops of a station are further apart. */
const STATION_METRES = 400;
/** An interchange, which is less than a city block across. */
const INTERCHANGE_METRES = 200;
/** Platforms that are staggered on either side of a junction, or at the two ends of a tunnel station. */
const STAGGERED_METRES = 150;
const ALONGSIDE_METRES = 80;

const areNamesakes = (a: Place, b: Place): boolean => plainName(a.stop.name) === plainName(b.stop.name);

/** How far apart two places may be and yet be one station. The more their names and trips agree, the further. */
function reachOf(a: Place, b: Place): number {
  if (a.isParent && b.isParent) {
    // The agency has told these apart, which counts unless it has a parent for each line or for each direction.
    return areNamesakes(a, b) && (!shareLine(a, b) || faceEachOther(a, b)) ? INTERCHANGE_METRES : -1;
  }
  if (areNamesakes(a, b)) return STATION_METRES;
  const alike = areAlike(a.stop.name, b.stop.name);
  if (faceEachOther(a, b)) {
    if (a.neighbours.has(b.stop.index)) return alike ? STAGGERED_METRES : -1;
    if (differByPlatformAlone(a.stop.name, b.stop.name)) return STATION_METRES;
    return alike ? INTERCHANGE_METRES : STAGGERED_METRES;
  }
  if (shareTrip(a, b)) return -1;
  return alike ? INTERCHANGE_METRES : ALONGSIDE_METRES;
}

const belongTogether = (a: Place, b: Place): boolean => metresBetween(a, b) <= reachOf(a, b);

/** A third stop that is near to both must not join two stations. */
function mustStayApart(a: Place, b: Place): boolean {
  return (shareLine(a, b) || (a.isParent && b.isParent) || metresBetween(a, b) > STATION_METRES) && !belongTogether(a, b);
}

/** The surest pairs come first: those on one line, and among them by how well the names agree. */
function doubtOf(a: Place, b: Place): number {
  const byName = areNamesakes(a, b) ? 0 : areAlike(a.stop.name, b.stop.name) ? 1 : 2;
  return shareLine(a, b) ? byName : 3 + byName;
}

/** The one rule for which places are the same station. Groups, and the stops in each, keep the order given. */
export function groupPlaces(places: readonly Place[]): Stop[][] {
  const index = new PointIndex(places);
  const pairs = places.flatMap((a) =>
    index
      .within(a, STATION_METRES)
      .filter(({ item: b }) => a.stop.index < b.stop.index && belongTogether(a, b))
      .map(({ item: b, metres }) => ({ a, b, metres, doubt: doubtOf(a, b) })),
  );
  const groups = new Map(places.map((place) => [place, [place]]));
  for (const { a, b } of pairs.sort((p, q) => p.doubt - q.doubt || p.metres - q.metres)) {
    const [ours, theirs] = [groups.get(a)!, groups.get(b)!];
    if (ours === theirs || ours.some((one) => theirs.some((other) => mustStayApart(one, other)))) continue;
    ours.push(...theirs);
    for (const place of theirs) groups.set(place, ours);
  }
  return [...new Set(groups.values())].map((group) => group.map(({ stop }) => stop).sort((a, b) => a.index - b.index));
}
