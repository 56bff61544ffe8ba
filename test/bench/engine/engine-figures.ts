import { availableParallelism } from 'node:os';
import { Engine, type LineChange, type Scenario } from '#accessibility';
import { peerFigures } from './peers.js';
import { disruptionOn, load, median, medianTime, timed, type Figures, type Subject } from './subject.js';
import { Workload, type Candidate } from './workload.js';

const MOST = { stations: 24, screened: 500, evaluated: 40, linesInAPlan: 6 };
const DEPARTURES = { count: 8, stepSeconds: 431 };

function evenlyFrom<Item>(items: readonly Item[], most: number): Item[] {
  return items.filter((_, index) => index % Math.ceil(items.length / most) === 0);
}

/** Throws unless the incremental result is that of a full evaluation, to the last bit. */
function checkedTime(engine: Engine, scenario: Scenario, change: LineChange): number {
  const removed = new Set(change.remove);
  const full = engine.scenario([...scenario.lines.filter((line) => !removed.has(line)), ...(change.add ?? [])]);
  full.release();
  if (scenario.evaluate(change).some((value, tile) => value !== full.accessibility[tile])) {
    throw new Error('An incremental evaluation differs from the full one.');
  }
  return medianTime(() => scenario.evaluate(change), 3);
}

function candidateFigures(engine: Engine, disrupted: Scenario, candidates: readonly Candidate[]): Figures {
  if (candidates.length === 0) return {};
  const screened = evenlyFrom(candidates, MOST.screened).map(({ extension }) => extension);
  const evaluated = evenlyFrom(candidates, MOST.evaluated).map(({ change }) => change);
  const plan = evenlyFrom([...new Map(candidates.map(({ route, change }) => [route, change])).values()], MOST.linesInAPlan);
  const wholePlan = { remove: plan.flatMap(({ remove }) => remove), add: plan.flatMap(({ add }) => add) };
  return {
    plan: checkedTime(engine, disrupted, wholePlan),
    extension: medianTime(() => evaluated.forEach((change) => disrupted.evaluate(change)), 3) / evaluated.length,
    screen: medianTime(() => screened.forEach((lines) => disrupted.screen(lines))) / screened.length,
    screenInBatch: medianTime(() => disrupted.screenAll(screened)) / screened.length,
  };
}

export async function engineFigures(subject: Subject): Promise<Figures> {
  const network = await load(subject);
  const { planning } = subject.settings;
  const workload = new Workload(network, planning, await disruptionOn(network, subject));
  const { geography, lines, runs, window } = workload;
  const threads = planning.threads ?? availableParallelism();
  const [walkTables, engine] = await timed(() => new Engine(geography, { threads }));

  const normal = engine.scenario(lines);
  const closure = workload.closing();
  const disrupted = normal.apply(closure);
  const stations = evenlyFrom(workload.stationClosures(), MOST.stations).map((change) => checkedTime(engine, normal, change));
  const departures = Array.from({ length: DEPARTURES.count }, (_, index) => window.from + index * DEPARTURES.stepSeconds);
  const figures = {
    tiles: geography.tiles.length,
    stops: geography.stops.length,
    lines: lines.length,
    walkTables,
    full: medianTime(() => engine.scenario(lines).release(), 9),
    station: median(stations),
    worstStation: stations.length > 0 ? Math.max(...stations) : undefined,
    outage: checkedTime(engine, normal, closure),
    reopening: checkedTime(engine, disrupted, { remove: closure.add, add: closure.remove }),
    ...candidateFigures(engine, disrupted, workload.candidates()),
    timetable: medianTime(() => engine.measure(runs, departures), 3),
  };
  engine.close();
  return { ...figures, ...(subject.hasPeers && peerFigures(geography, lines, normal.accessibility, threads, subject.folder)) };
}
