import { entryOf } from '#collections';
import { digest } from '#digest';
import type { Outage } from '#events';

/** What an outage closes, apart from when and from who said so. */
export type Scope = Pick<
  Outage,
  'feed' | 'routeIds' | 'extent' | 'closedStations' | 'cuts' | 'namedStations' | 'directionId' | 'trips'
>;

const scopeKeys = new WeakMap<Scope, string>();

/** Equal for scopes that close the same thing, in whatever order they list it. */
export function scopeKey(scope: Scope): string {
  return entryOf(scopeKeys, scope, () => digestScope(scope));
}

function digestScope(scope: Scope): string {
  return digest(
    [
      scope.feed,
      scope.routeIds.toSorted(),
      scope.extent,
      scope.closedStations.toSorted(),
      scope.cuts.map((cut) => cut.toSorted()).sort(),
      scope.namedStations?.toSorted(),
      scope.directionId,
      scope.trips?.map(({ tripId, startDate, startTime }) => [tripId, startDate, startTime]).sort(),
    ],
    12,
  );
}

/** Two outages of unknown extent on one line can only be told apart by their words. */
export function incidentKey(outage: Scope & Pick<Outage, 'headline'>): string {
  return outage.extent === 'unknown' ? digest([scopeKey(outage), outage.headline], 12) : scopeKey(outage);
}

/** The end is left out, because agencies move it as an incident goes on. */
export function outageId(outage: Scope & Pick<Outage, 'headline' | 'periods'>): string {
  return digest([incidentKey(outage), outage.periods[0]?.start], 12);
}
