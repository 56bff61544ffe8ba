import { groupsOf } from '#collections';
import type { Timetable } from '#schedule';
import type { AlertProfile } from '#settings';
import { trackOf } from '../track.js';
import { byDirection } from './directions.js';
import { withTrips } from './listed-trips.js';
import type { Claim, Subject } from './model.js';

interface Statement {
  readonly form: Subject['form'];
  readonly claims: readonly Claim[];
  readonly doubt?: string;
}

/** Gathers the claims of one alert by route, and joins the routes of which it says the same. */
export function subjectsOf(timetable: Timetable, claims: readonly Claim[], profile: AlertProfile): Subject[] {
  const statements = groupsOf(claims, ({ route }) => route.feed).flatMap((ofFeed) => statementsOf(timetable, ofFeed, profile));
  return groupsOf(statements, keyOf).flatMap((same) => {
    const all = same.flatMap((statement) => statement.claims);
    const subject = subjectOf(timetable, { ...same[0], claims: all }, profile);
    return all[0].via === 'trip' ? withTrips(subject, all, profile) : byDirection(timetable, subject, all);
  });
}

/** A stop that gives no claim still stands beside the bare routes. Were it just dropped, they would close from end to end. */
export function withStrayStop(claims: readonly Claim[], stopId: string, profile: AlertProfile): readonly Claim[] {
  if (profile.separateSelectors === 'alternatives') return claims;
  const doubt = `Beside the route it names the stop "${stopId}", which is no rail stop in the timetable.`;
  return claims.map((claim) => (claim.via === 'route' && !claim.stop ? { ...claim, doubt: claim.doubt ?? doubt } : claim));
}

/** A bus in one selector and a station in another mostly mean the bus's stop there. */
export function withBusBeside(claims: readonly Claim[], routeId: string, profile: AlertProfile): readonly Claim[] {
  if (profile.separateSelectors === 'alternatives' || claims.some(({ via }) => via !== 'stop')) return claims;
  const doubt = `Beside the station it names the route "${routeId}", which is no rail line in the timetable.`;
  return claims.map((claim) => ({ ...claim, doubt: claim.doubt ?? doubt }));
}

function statementsOf(timetable: Timetable, claims: readonly Claim[], profile: AlertProfile): Statement[] {
  const joins = profile.separateSelectors !== 'alternatives' && claims.some(({ via, stop }) => via === 'route' && !stop);
  const separateStops = joins ? claims.filter(({ via }) => via === 'stop') : [];
  // An agency beside a route only says whose route it is.
  const isNarrowed = claims.some(({ via }) => via !== 'network');
  const kept = claims.filter(({ via }) => !(via === 'network' && isNarrowed) && !(via === 'stop' && joins));
  return groupsOf(kept, ({ route }) => route).map((ofRoute): Statement => {
    const trips = ofRoute.filter(({ via }) => via === 'trip');
    const bare = ofRoute.filter(({ via, stop }) => via !== 'trip' && !stop);
    const stops = ofRoute.filter(({ via, stop }) => via !== 'trip' && stop);
    // A route beside its own trips is there for display; read by the book it would cancel every other train too.
    if (trips.length > 0 && stops.length === 0 && (bare.length === 0 || joins)) {
      return { form: trips.some(({ stop }) => stop) ? 'route-and-stop' : 'route', claims: trips };
    }
    if (bare.length === 0) return { form: stops.some(({ via }) => via === 'route') ? 'route-and-stop' : 'stop', claims: stops };
    if (!joins || stops.length + separateStops.length === 0) return { form: 'route', claims: bare };
    return routeBesideStops(timetable, bare, stops, separateStops, profile);
  });
}

function routeBesideStops(
  timetable: Timetable,
  bare: readonly Claim[],
  paired: readonly Claim[],
  separate: readonly Claim[],
  profile: AlertProfile,
): Statement {
  const [{ route }] = bare;
  const directions = [...new Set(bare.map(({ directionId }) => directionId))];
  const joined = directions.flatMap((directionId) =>
    separate.map((claim) => ({ ...claim, route, directionId: claim.directionId ?? directionId })),
  );
  const claims = [...paired, ...joined];
  const track = trackOf(timetable, [route]);
  const listed = new Set(claims.map(({ stop }) => track.findStation(stop!.index)));
  if (track.stations.every((station) => listed.has(station))) return { form: 'route', claims: bare };
  const unclear = 'It names the route alone and also stops, which may mean the whole line or only those stops.';
  const doubt = bare.find((claim) => claim.doubt)?.doubt ?? (profile.separateSelectors === 'unclear' ? unclear : undefined);
  return { form: joined.length > 0 ? 'separate' : 'route-and-stop', claims, doubt };
}

function keyOf({ form, claims, doubt }: Statement): string {
  const { route, via } = claims[0];
  const said = new Set(claims.map(({ stop, directionId, isEnd }) => `${stop?.index} ${directionId} ${isEnd}`));
  return JSON.stringify([
    route.feed,
    form,
    via === 'trip' && route.id,
    doubt ?? claims.find((claim) => claim.doubt)?.doubt,
    [...said].sort(),
  ]);
}

function subjectOf(timetable: Timetable, { form, claims, doubt }: Statement, profile: AlertProfile): Subject {
  const routes = [...new Set(claims.map(({ route }) => route))].sort((a, b) => a.index - b.index);
  const track = trackOf(timetable, routes);
  const stationsOf = (some: readonly Claim[]): Subject['stations'] => {
    const listed = new Set(some.map(({ stop }) => stop && track.findStation(stop.index)));
    return track.stations.filter((station) => listed.has(station));
  };
  const { separateSelectors: separate } = profile;
  return {
    routes,
    track,
    form,
    listing: form === 'separate' && separate !== 'unclear' && separate !== 'alternatives' ? separate : profile.listing,
    stations: stationsOf(claims),
    markedEnds: stationsOf(claims.filter(({ isEnd }) => isEnd)),
    stopsElsewhere: claims.flatMap(({ stop }) => (stop && !track.findStation(stop.index) ? stop : [])),
    doubt: doubt ?? claims.find((claim) => claim.doubt)?.doubt,
  };
}
