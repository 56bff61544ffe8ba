import type { Arrivals, Endpoint, Loading, Party } from '#accessibility';
import { entryOf } from '#collections';
import { metresBetween, type Point } from '#geo';
import type { Pattern, Run } from '#schedule';
import { capacityOf } from '#settings';
import type { Seconds } from '#time';
import { OFFERS, SURVEY } from '../parameters.js';
import type { Problem } from '../problem.js';
import { golden, sampleOf } from '../random.js';
import { metresOf } from './reach-loss.js';
import { isDuring, type Scale } from './scale.js';

const NEVER = 0xffff;
/** The ticks around the middle of a journey over which its usual onward time is taken. */
const AROUND = [-4, -1, 3];

/** The sampled parties, in order of leaving. Times count from the start of the survey. */
export interface SampledParties {
  readonly riders: Float32Array;
  /** 1 for a party that the outage delays. The others take seats too, but a plan is not made for what they would gain. */
  readonly isDelayed: Uint8Array;
  /** With no plan. */
  readonly arrivals: Int32Array;
  /** By site and party: when it can board there, and about how long it needs from there. */
  readonly atSites: Uint16Array;
  readonly usualOnward: Uint16Array;
  /** The arrival of a party that alights at a site: its zone's column, in the row `site * tickCount + tick`. */
  readonly onward: Arrivals;
  readonly tickCount: number;
  readonly zones: Uint16Array;
}

export interface RiderModel {
  readonly parties: SampledParties;
  /** By position in the problem's disrupted runs: the riders who need that run, and what they lose if it is missed. */
  readonly regrets: ReadonlyMap<number, readonly { riders: number; seconds: Seconds }[]>;
}

/** Riders on the runs of a plan. Its unchanged runs are the problem's own objects. */
export interface Loaded {
  readonly runs: readonly Run[];
  readonly loading: Loading;
}

/**
 * Nobody more can ride a hop that is full, so the runs are cut there. Those that are not cut keep their positions. A hop that a plan
 * relieves is still cut on some runs, since it would fill again if the search took that relief away.
 */
function withRoom({ disruptedRuns, riders, settings, scheduler }: Problem, plan: Loaded | undefined): Run[] {
  const [firsts, others]: [Run[], Run[]] = [[], []];
  const underPlan = new Map(plan?.runs.map((run, position) => [run, position]));
  const parts = new Map<Pattern, Map<number, Pattern>>();
  const partOf = (pattern: Pattern, from: number, to: number): Pattern =>
    entryOf(
      entryOf(parts, pattern, () => new Map<number, Pattern>()),
      from * pattern.stops.length + to,
      () => ({
        ...pattern,
        canBoard: pattern.canBoard.map((may, call) => may && call >= from && call < to),
        canAlight: pattern.canAlight.map((may, call) => may && call > from && call <= to),
      }),
    );
  disruptedRuns.forEach((run, position) => {
    const loads = riders.loading.loadsOf(position);
    const planned = plan && underPlan.has(run) ? plan.loading.loadsOf(underPlan.get(run)!) : loads;
    const full = OFFERS.fullShare * capacityOf(settings, scheduler.times.timetable.routes[run.pattern.route]);
    const cuts: number[] = [];
    for (let hop = 0; hop < loads.length; hop++) {
      if (planned[hop] > full || (loads[hop] > full && golden(position) < SURVEY.stillFullShare)) cuts.push(hop);
    }
    if (cuts.length === 0) return void firsts.push(run);
    const [first, ...rest] = [-1, ...cuts].flatMap((cut, i): Run[] => {
      const [from, to] = [cut + 1, cuts[i] ?? loads.length];
      return i > 0 && from >= to ? [] : [{ pattern: partOf(run.pattern, from, to), timing: run.timing, start: run.start }];
    });
    firsts.push(first);
    others.push(...rest);
  });
  return [...firsts, ...others];
}

/** Picks zones among the places, each next where most weight is furthest from any zone, and gives each place its nearest. */
function zonesAmong(places: readonly Point[], weights: readonly number[], count: number): { zones: number[]; zoneOf: number[] } {
  const [zones, zoneOf] = [[] as number[], places.map(() => 0)];
  const metres = new Float64Array(places.length).fill(Number.MAX_SAFE_INTEGER);
  for (let next = weights.indexOf(weights.reduce((a, b) => Math.max(a, b), 0)); zones.length < count && next >= 0;) {
    const zone = places[next];
    let most = 0;
    zones.push(next);
    next = -1;
    for (let place = 0; place < places.length; place++) {
      const apart = metresBetween(zone, places[place]);
      if (apart < metres[place]) [metres[place], zoneOf[place]] = [apart, zones.length - 1];
      if (weights[place] * metres[place] > most) [most, next] = [weights[place] * metres[place], place];
    }
  }
  return { zones, zoneOf };
}

/** Surveys the riders: how each sampled party gets to and from the sites, and who needs each scheduled bus. */
export function riderModelOf(problem: Problem, scale: Scale, sites: readonly Endpoint[], plan?: Loaded): RiderModel {
  const { parties, normalSeconds, loading } = problem.riders;
  const { walking } = problem.settings;
  const { routes } = problem.scheduler.times.timetable;
  const { window } = scale;
  const endpoints = new Map<string, Endpoint>();
  const endpointOf = ({ lat, lon }: Point): Endpoint =>
    entryOf(endpoints, `${lat} ${lon}`, () => ({ lat, lon, walkMetres: metresOf(walking.riderMetres) }));
  const isSurveyed = ({ leave }: Party): boolean => isDuring(problem.scheduler.spans, leave, SURVEY.margin);
  const sizes = parties.map((party, i) =>
    isSurveyed(party) ? party.riders * (Math.max(0, loading.seconds[i] - normalSeconds[i]) + SURVEY.partyDelayFloor) : 0,
  );
  const sample = sampleOf(sizes, scale.parties);

  const [starts, ends] = [parties.map(({ from }) => endpointOf(from)), parties.map(({ to }) => endpointOf(to))];
  const weights = new Map<Endpoint, number>();
  ends.forEach((end, i) => weights.set(end, (weights.get(end) ?? 0) + sizes[i]));
  const places = [...weights.keys()];
  const positions = new Map(places.map((place, i) => [place, i]));
  const { zones, zoneOf } = zonesAmong(places, [...weights.values()], scale.zones);
  const placeOf = (party: number): number => positions.get(ends[party])!;

  const regrets = new Map<number, { riders: number; seconds: Seconds }[]>();
  const traced = [...parties.keys()].filter((party) => sizes[party] > 0);
  const ticks = Array.from(
    { length: Math.ceil((window.until - window.from) / SURVEY.onwardStep) },
    (_, i) => window.from + i * SURVEY.onwardStep,
  );
  const departures = sample.map(({ item }) => ({ from: starts[item], times: [parties[item].leave] }));
  const survey = problem.engine.survey(withRoom(problem, plan), window, ({ pattern }) => routes[pattern.route].mode === 'bus');
  const atZones = survey.ask({
    targets: zones.map((place) => places[place]),
    departures: [...sites.map((from) => ({ from, times: ticks.map((tick) => tick + walking.changeSeconds) })), ...departures],
    traces: traced.map((party) => ({ from: starts[party], time: parties[party].leave, target: zoneOf[placeOf(party)] })),
    onRegret: (trace, run, seconds) => entryOf(regrets, run, () => []).push({ riders: parties[traced[trace]].riders, seconds }),
  });
  const toSites = survey.ask({ targets: sites, departures, wholeWalkMetres: metresOf(walking.riderMetres) });
  survey.release();

  const [count, { seconds, stride }] = [sample.length, atZones];
  const zoneOfParty = Uint16Array.from(sample, ({ item }) => zoneOf[placeOf(item)]);
  const arrivals = Int32Array.from(zoneOfParty, (zone, party) => seconds[(sites.length * ticks.length + party) * stride + zone]);
  const [atSites, usualOnward] = [new Uint16Array(sites.length * count), new Uint16Array(sites.length * count)];
  for (let site = 0; site < sites.length; site++) {
    for (let party = 0; party < count; party++) {
      atSites[site * count + party] = Math.min(NEVER, toSites.seconds[party * toSites.stride + site]);
      const halfway = Math.round((parties[sample[party].item].leave - window.from + arrivals[party]) / 2 / SURVEY.onwardStep);
      let sum = 0;
      for (const offset of AROUND) {
        const tick = Math.max(0, Math.min(ticks.length - 1, halfway + offset));
        sum += seconds[(site * ticks.length + tick) * stride + zoneOfParty[party]] - tick * SURVEY.onwardStep;
      }
      usualOnward[site * count + party] = Math.min(NEVER, sum / AROUND.length);
    }
  }
  const isDelayed = Uint8Array.from(sample, ({ item }) => Number(loading.seconds[item] > normalSeconds[item]));
  const riders = Float32Array.from(sample, ({ item, weight }) => weight * parties[item].riders);
  return {
    parties: { riders, isDelayed, arrivals, atSites, usualOnward, onward: atZones, tickCount: ticks.length, zones: zoneOfParty },
    regrets,
  };
}
