import { Engine, Loader } from '#accessibility';
import { fleetOf, Scheduler, Vehicles } from '#blocking';
import { Model, Search } from '#optimiser';
import { RunningTimes } from '#running-times';
import { planningSchema } from '#settings';
import { at, during, FEED, near, stopOf } from '#testing/timetable';
import { townNetwork } from '#testing/timetable-network';
import { staffed } from '../src/operators/operator.js';

/** Line R is closed. Bus 1 ends beside D, with long layovers, and bus 2 comes often and serves nobody. */
const network = await townNetwork(
  `rail R every 5: A 0, B 3, C 6, D 9
   bus 1 every 20: Z 0, Y 11, X 22
   bus 2 every 5: P 0, Q 6, S 12`,
  { Z: near('D', 700, 'north'), P: near('A', 3000, 'north') },
);
const { timetable } = network;
const JOBS = { A: 9000, B: 500, C: 500 };
const nameOf = (stop) => timetable.stops[stop].name;

/** The model of a sudden closure from 08:00 to 11:00, in which a party leaves D for A every two minutes. */
export function modelOf(overrides = {}) {
  const settings = planningSchema.parse({ ...overrides, search: { effort: 0.05, ...overrides.search } });
  const [span, around] = [during('08:00', '11:00'), during('07:00', '14:00')];
  const times = new RunningTimes(network, settings.bus);
  const vehicles = new Vehicles(timetable).during(around);
  const terms = { now: span.from, frozenUntil: at('08:05'), spareBuses: settings.limits.extraBuses, sparesFrom: at('08:15') };
  const disruptedRuns = vehicles.flatMap(({ trips }) => trips);
  const normalRuns = [...disruptedRuns, ...timetable.runsDuring(around, new Set([timetable.findRoute(FEED, 'R').index]))];
  const walking = { metresPerSecond: 1, accessMetres: 1000, transferMetres: 500, changeSeconds: 30 };
  const tiles = timetable.stops.map((stop) => ({
    ...stop,
    opportunities: JOBS[stop.id] ?? 0,
    residents: stop.id === 'X' ? 1000 : 1,
  }));
  const parties = Array.from({ length: 90 }, (_, i) => ({
    from: stopOf(timetable, 'D'),
    to: stopOf(timetable, 'A'),
    leave: span.from + 120 * i,
    riders: 4,
  }));
  const loader = new Loader(timetable.stops, walking, { threads: 1 });
  const [normal, loading] = [normalRuns, disruptedRuns].map((runs) => loader.load(runs, parties, () => 120));
  const stations = [...'ABCD'].map((id) => ({
    ...stopOf(timetable, id),
    stops: [stopOf(timetable, id).index],
    closed: true,
    ridersPerHour: 5,
  }));
  return new Model({
    ...{ settings, limits: settings.limits, stations, corridors: [stations], tiles, normalRuns, disruptedRuns },
    scheduler: new Scheduler(times, [{ from: terms.frozenUntil, until: span.until }]),
    buses: fleetOf(times, vehicles, terms).buses,
    sparesFrom: terms.sparesFrom,
    engine: new Engine({ tiles, stops: timetable.stops, walking }, { threads: 1 }),
    inArea: () => true,
    measured: span,
    riders: { parties, normalSeconds: normal.seconds, loading },
  });
}

/** A search, and a way to write measures for it: `measure('ABD', spare(1))`, or `measure('ZDC', ...)` to extend line 1. */
export function workbench(model) {
  const search = new Search(model);
  const { toolkit } = search;
  const { spells } = toolkit.offers;
  const measure = (ids, ...offers) => {
    const stops = [...ids].map((id) => stopOf(timetable, id).index);
    const terminal = ids[0] === 'Z' ? { arrival: stops[0], departure: stops[0] } : undefined;
    const sites = stops.slice(terminal ? 1 : 0).map((stop) => model.sites.at(stop));
    return staffed(toolkit, model.sites.courseOf({ route: timetable.findRoute(FEED, '1').index, terminal, sites }), offers);
  };
  const spare = (number) => ({ spell: spells.find(({ vehicle }) => vehicle.name === `spare-${number}`), first: 0, next: 0 });
  const pulled = (number, first, next) => ({
    spell: spells.find(({ vehicle }) => vehicle.name === `inferred-2-${number}`),
    first,
    next,
  });
  return {
    search,
    toolkit,
    evaluator: search.evaluator,
    evaluate: (...measures) => search.evaluator.evaluate(measures),
    measure,
    spare,
    pulled,
  };
}

export const callsOf = ({ course }) => course.ways[0].stops.map(nameOf).join('');
export const busesOf = ({ orders }) => [...new Set(orders.map(({ offer }) => offer.spell.vehicle.name))].sort();
