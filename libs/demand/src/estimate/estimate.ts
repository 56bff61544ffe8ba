import type { Loading, Party } from '#accessibility';
import { metresBetween } from '#geo';
import type { PlaceKind } from '#places';
import type { Route } from '#schedule';
import { clip, MINUTE } from '#time';
import type { CountTable, DemandRequest, Flow } from '../model.js';
import { NormalDay } from '../normal-day.js';
import { evenly, PARTY, partiesOf, ridersOf, sampleOf } from '../parties.js';
import { Rhythm } from '../rhythm.js';
import { fitSample, fitToCounts, leanTowards } from './fit.js';
import { drawJourneys, type Gravity } from './gravity.js';
import { Sample } from './sample.js';
import { stopWeights } from './stop-weights.js';
import { Supply } from './supply.js';
import { partiesCounted, targetsOf, type Target } from './targets.js';

/** The share of all places, standing room included, that are taken in the peak, over both directions and whole lines. */
const OCCUPANCY = 0.2;
/** A journey that takes this much longer is e times as rare. */
const DECAY_SECONDS = 25 * MINUTE;
/** What a change of vehicle deters as much as, beyond the time that it takes. */
const CHANGE_SECONDS = 8 * MINUTE;
const LEVELLING_ROUNDS = 2;
const FEWEST_DRAWS = 500;
/** The parties of one drawn journey leave within this time of it. */
const SPREAD_SECONDS = 10 * MINUTE;

export interface Estimate {
  readonly parties: Party[];
  /** Whether any count lay in the area and the window. */
  readonly isFitted: boolean;
  /** Routes on which the counts put more riders than there are places. */
  readonly overfull: readonly Route[];
}

function gravityOf({ network }: DemandRequest, supply: Supply, targets: readonly Target[]): Gravity {
  const stops = network.timetable.stops.filter(({ index }) => supply.roomAt[index] > 0);
  const weightsOf = (kind: PlaceKind): Float64Array => {
    const places = kind === 'opportunities' && network.opportunityName === 'stops' ? [] : network.places;
    return leanTowards(targets, stops, stopWeights(stops, supply.roomAt, places, kind));
  };
  return {
    stops,
    homes: weightsOf('residents'),
    others: weightsOf('opportunities'),
    decayMetres: supply.metresPerSecond * DECAY_SECONDS,
  };
}

/** Journeys were drawn by their distance. This puts the time that each really takes in its place, and drops those on foot. */
function likelihoods(journeys: readonly Party[], { seconds, legs }: Loading, { metresPerSecond }: Supply): Float64Array {
  return Float64Array.from(journeys, ({ from, to }, journey) => {
    const rides = legs.starts[journey + 1] - legs.starts[journey];
    const beyondDistance = seconds[journey] + (rides - 1) * CHANGE_SECONDS - metresBetween(from, to) / metresPerSecond;
    return rides === 0 ? 0 : Math.exp(-Math.max(0, beyondDistance) / DECAY_SECONDS);
  });
}

function overfullRoutes(sample: Sample, { links }: Supply, { capacities }: NormalDay): Route[] {
  const loads = sample.loads();
  const overfull = links.filter(
    ({ index, departures, route }) => departures > 0 && loads[index] > departures * capacities[route.index],
  );
  return [...new Set(overfull.map(({ route }) => route))];
}

/** Draws journeys from a gravity model, routes them on a normal day, and sets the riders of each by the room and the counts. */
export class UsualJourneys {
  private readonly day: NormalDay;
  private readonly drawn?: { journeys: readonly Party[]; loading: Loading; riders: Float64Array; overfull: Route[] };

  constructor(
    request: DemandRequest,
    private readonly counts?: CountTable,
  ) {
    const { network, window, capacityOf, mostParties } = request;
    const day = (this.day = new NormalDay(request));
    const rhythm = new Rhythm(network.timetable, window, capacityOf, day.runs);
    const supply = new Supply(request, day, rhythm);
    if (!supply.roomAt.some((room) => room > 0)) return;

    const targets = counts ? targetsOf(counts, request, day.runs) : [];
    const gravity = gravityOf(request, supply, targets);
    const roughRiders = (OCCUPANCY * supply.wantedPlaceMetres) / (gravity.decayMetres / 2);
    const wanted = Math.max(FEWEST_DRAWS, Math.max(roughRiders, ridersOf(targets)) / PARTY);
    // Half of the parties are left for cutting up the journeys that turn out large.
    const journeys = drawJourneys(gravity, Math.ceil(Math.min(wanted, mostParties / 2)), window, rhythm);
    const loading = day.route(journeys);
    const sample = new Sample(likelihoods(journeys, loading, supply), loading, day.runs, supply);
    for (let round = 0; round < LEVELLING_ROUNDS; round++) {
      sample.fill(OCCUPANCY);
      sample.thin();
    }
    if (targets.length > 0) fitSample(sample, partiesCounted(targets, network.timetable, day.runs, journeys, loading));
    this.drawn = {
      journeys,
      loading,
      riders: sample.riders,
      overfull: targets.length > 0 ? overfullRoutes(sample, supply, day) : [],
    };
  }

  /** The parties for a window within its own. */
  during(request: DemandRequest): Estimate {
    const { day, drawn, counts } = this;
    const { network, window, mostParties, closedRoutes } = request;
    if (!drawn) return { parties: [], isFitted: false, overfull: [] };
    const flows = drawn.journeys.flatMap(({ from, to, leave }, journey): Flow[] => {
      const riders = drawn.riders[journey];
      if (!(riders > 0) || leave < window.from || leave >= window.until) return [];
      const spread = riders < 2 * PARTY ? 1 : SPREAD_SECONDS;
      const [during] = clip([{ from: leave - spread + 1, until: leave + spread }], window.from, window.until);
      return [{ from, to, during, riders, ...day.vehiclesOf(drawn.loading, journey, closedRoutes) }];
    });
    const parties = partiesOf(sampleOf(flows, mostParties), mostParties, evenly);
    const targets = counts ? targetsOf(counts, request, day.runs) : [];
    if (targets.length === 0) return { parties, isFitted: false, overfull: [] };

    // Those who leave a little sooner or later than their journey was routed may ride other lines.
    const riders = Float64Array.from(parties, (party) => party.riders);
    fitToCounts(riders, partiesCounted(targets, network.timetable, day.runs, parties, day.route(parties)));
    return {
      parties: parties.map((party, index) => ({ ...party, riders: riders[index] })).filter((party) => party.riders > 0),
      isFitted: true,
      overfull: drawn.overfull,
    };
  }
}
