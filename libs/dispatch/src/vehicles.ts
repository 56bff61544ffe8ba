import type { Block, LiveBusesEvent } from '#events';
import { serviceDayOrigin } from '#time';

/** Gives the fleet number of the vehicle that is on a block, also for a block that the plan in force does not change. */
export function vehicleFinder(live: LiveBusesEvent | undefined, timeZone: string): (block: Block) => string | undefined {
  if (!live) return () => undefined;
  const ordered = [...live.ordered, ...(live.positions ?? [])].filter(({ vehicle }) => vehicle !== undefined);
  const byBus = new Map(ordered.map(({ bus, vehicle }) => [bus, vehicle]));
  const byRun = new Map(live.trips.map(({ feed, tripId, start, vehicle }) => [`${feed} ${tripId} ${start}`, vehicle]));
  return ({ id, usual }) => {
    if (byBus.has(id) || !usual?.trips.length) return byBus.get(id);
    const origin = serviceDayOrigin(usual.serviceDate, timeZone);
    return usual.trips.map(({ tripId, startTime }) => byRun.get(`${usual.feed} ${tripId} ${origin + startTime}`)).find(Boolean);
  };
}
