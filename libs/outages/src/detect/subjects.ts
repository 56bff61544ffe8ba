import type { Timetable } from '#schedule';
import type { AlertProfile } from '#settings';
import { groupBy } from '../maps.js';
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
  const statements = groupBy(claims, ({ route }) => route.feed).flatMap((ofFeed) => statementsOf(timetable, ofFeed, profile));
  return groupBy(statements, keyOf).flatMap((same) => {
    const all = same.flatMap((statement) => statement.claims);
    const subject = subjectOf(timetable, { ...same[0], claims: all }, profile);
    return all[0].via === 'trip' ? withTrips(subject, all, profile) : byDirection(timetable, subject, all);
  });
}

function statementsOf(timetable: Timetable, claims: readonly Claim[], profile: AlertProfile): Statement[] {
  const bareRoutes = claims.filter(({ via, stop, doubt }) => via === 'route' && !stop && !doubt);
  const bareStops = claims.filter(({ via }) => via === 'stop');
  const hasRoutes = claims.some(({ via }) => via !== 'network');
  const joins = profile.separateSelectors !== 'alternatives' && bareRoutes.length > 0;
  // An agency beside a route says whose route it is, and stops beside a bare route belong to that route.
  const kept = claims.filter(({ via }) => !(via === 'network' && hasRoutes) && !(via === 'stop' && joins));
  return groupBy(kept, ({ route }) => route).map((ofRoute): Statement => {
    const trips = ofRoute.filter(({ via }) => via === 'trip');
    const others = ofRoute.filter(({ via }) => via !== 'trip');
    const bare = others.filter(({ stop }) => !stop);
    const stops = others.filter(({ stop }) => stop);
    // A route beside its own trips is there for display; read by the book it would cancel every other train too.
    if (trips.length > 0 && stops.length === 0 && (bare.length === 0 || joins)) {
      return { form: trips.some(({ stop }) => stop) ? 'route-and-stop' : 'route', claims: trips };
    }
    if (bare.length === 0) return { form: stops.some(({ via }) => via === 'route') ? 'route-and-stop' : 'stop', claims: stops };
    if (!joins || stops.length + bareStops.length === 0) return { form: 'route', claims: bare };
    const joined = bare.flatMap(({ route, directionId }) =>
      bareStops.map((claim) => ({ ...claim, route, directionId: claim.directionId ?? directionId })),
    );
    const track = trackOf(timetable, [bare[0].route]);
    const listed = new Set([...stops, ...joined].map(({ stop }) => track.findStation(stop!.index)));
    if (track.stations.every((station) => listed.has(station))) return { form: 'route', claims: bare };
    const doubt =
      profile.separateSelectors === 'unclear'
        ? 'It names the route alone and also stops, which may mean the whole line or only those stops.'
        : bare.find((claim) => claim.doubt)?.doubt;
    return { form: joined.length > 0 ? 'separate' : 'route-and-stop', claims: [...stops, ...joined], doubt };
  });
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
