import { metresBetween } from '#geo';
import { withSite, type Toolkit } from '../operators/operator.js';
import { OUTLINE } from '../parameters.js';
import type { Itinerary } from '../sites.js';

/** From a closed station straight to any site, calling at those on the way. Such a course can meet lines that the railway only fed. */
function across(toolkit: Toolkit, corridor: Itinerary): Itinerary {
  const { random, model } = toolkit;
  let itinerary: Itinerary = { ...corridor, sites: [random.pick(corridor.sites)!, random.pick(model.pool.all)!] };
  const [from, to] = itinerary.sites;
  const longest = metresBetween(from, to) + 2 * OUTLINE.across.detourMetres;
  for (const site of model.pool.around(from)) {
    const metres = metresBetween(from, site);
    if (metres > longest) break;
    if (metres + metresBetween(site, to) > longest) continue;
    if (itinerary.sites.some((other) => metresBetween(site, other) <= OUTLINE.across.spacingMetres)) continue;
    const longer = withSite(toolkit, itinerary, site);
    if (longer.detour < random.between(0, OUTLINE.across.detourMetres)) itinerary = longer.itinerary;
  }
  return itinerary;
}

/** A rough course: along a corridor or a full line, on from a terminal, or across town. */
export function drawItinerary(toolkit: Toolkit): Itinerary | undefined {
  const { pool } = toolkit.model;
  const { random } = toolkit;
  const corridor = random.pickEarly(pool.corridors);
  if (!corridor) return undefined;
  const [from, to] = [random.below(corridor.sites.length), random.below(corridor.sites.length)].sort((a, b) => a - b);
  const [part, share] = [random.chance(0.3) ? corridor.sites : corridor.sites.slice(from, to + 1), random.between(0, 1.5)];
  const along = { ...corridor, sites: part.filter((_, i) => i === 0 || i === part.length - 1 || random.chance(share)) };
  const anySite = (): Itinerary['sites'][number] => random.pickEarly(pool.all)!;
  const kinds = [
    (): Itinerary => along,
    (): Itinerary => withSite(toolkit, along, anySite()).itinerary,
    (): Itinerary | undefined => {
      const end = random.pickEarly(pool.lineEnds);
      if (!end) return undefined;
      const onward = along.sites.filter(({ stops }) => pool.positionOf(stops[0]) !== pool.positionOf(end.terminal.arrival));
      const isBackward = onward.length > 1 && metresBetween(end, onward[0]) > metresBetween(end, onward[onward.length - 1]);
      return { route: end.route, terminal: end.terminal, sites: isBackward ? onward.toReversed() : onward };
    },
    ...(pool.fullLines.length > 0 && random.chance(0.3) ? [(): Itinerary | undefined => random.pickEarly(pool.fullLines)] : []),
  ];
  return random.chance(OUTLINE.across.share) ? across(toolkit, corridor) : random.pick(kinds)!();
}
