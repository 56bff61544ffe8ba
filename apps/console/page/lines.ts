import type { TrackedOutage } from '#events';
import type { BusLine, RailLine } from '../src/views.js';

interface LineId {
  readonly feed: string;
  readonly routeId: string;
}

export function isSameLine(a: LineId, b: LineId): boolean {
  return a.feed === b.feed && a.routeId === b.routeId;
}

export function isOnLine({ feed, routeIds }: TrackedOutage, line: LineId): boolean {
  return feed === line.feed && routeIds.includes(line.routeId);
}

export function closes({ closedStations }: TrackedOutage, station: RailLine['stations'][number]): boolean {
  return station.ids.some((id) => closedStations.includes(id));
}

/** Two operators can each have a line 1, so a list gives the long name too. */
export function fullName({ name, longName }: BusLine | RailLine): string {
  return longName && longName !== name ? `${name} · ${longName}` : name;
}
