import type { BusChanges, LineReport } from '#events';
import { HOUR, type TimeWindow } from '#time';

/** Trips that are at most this far apart are one spell of service to a rider. */
const LONGEST_PAUSE = HOUR;

function spellsOf(trips: readonly TimeWindow[]): TimeWindow[] {
  const spells: { from: number; until: number }[] = [];
  for (const { from, until } of trips.toSorted((a, b) => a.from - b.from)) {
    const last = spells.at(-1);
    if (last && from <= last.until + LONGEST_PAUSE) last.until = Math.max(last.until, until);
    else spells.push({ from, until });
  }
  return spells;
}

/** When any of these extensions and shuttles runs. */
export function timesOfMeasures({ added }: BusChanges, ids: readonly string[]): TimeWindow[] {
  const trips = added.filter(({ measureIds }) => measureIds.some((id) => ids.includes(id)));
  return spellsOf(trips.map(({ calls }) => ({ from: calls[0].departure, until: calls[calls.length - 1].arrival })));
}

/** When a line has lost departures. */
export function timesOfThinning({ cancelled }: BusChanges, route: LineReport['route']): TimeWindow[] {
  const gone = cancelled.filter(
    ({ feed, routeId, replacedBy }) => feed === route.feed && routeId === route.routeId && !replacedBy,
  );
  return spellsOf(gone.map(({ start, end }) => ({ from: start, until: end })));
}
