import { railLines } from '#outages';
import { groupsOf } from '#values';
import type { GapStation } from '../gaps.js';
import type { Situation } from '../situation.js';

/**
 * Puts together the places that outages and riders know as one station, such as platforms whose names are spelt in two ways. The
 * search keeps them apart, since it does better with a bus stop for each to choose from.
 */
export function byNamedStation({ network, phase }: Situation, places: readonly GapStation[]): GapStation[][] {
  const closedLines = railLines(network.timetable).filter(({ route }) =>
    phase.outages.some(({ feed, routeIds }) => feed === route.feed && routeIds.includes(route.id)),
  );
  const stationOf = ({ place }: GapStation): unknown =>
    closedLines
      .flatMap(({ route, stations }) => (route.feed === place.feed ? stations : []))
      .find(({ ids }) => ids.includes(place.id)) ?? place;
  return groupsOf(places, stationOf);
}
