import { availableParallelism } from 'node:os';
import { Engine, type TileValues } from '#accessibility';
import { peerFigures } from './peers.js';
import { disruptionOn, load, medianTime, timed, type Figures, type Subject } from './subject.js';
import { Workload } from './workload.js';

const DEPARTURES = { count: 8, stepSeconds: 431 };

export async function engineFigures(subject: Subject): Promise<Figures> {
  const network = await load(subject);
  const { planning } = subject.settings;
  const workload = new Workload(network, planning, await disruptionOn(network, subject));
  const { geography, lines, runs, window } = workload;
  const threads = planning.threads ?? availableParallelism();
  const [walkTables, engine] = await timed(() => new Engine(geography, { threads }));

  const evaluate = (): TileValues => {
    const scenario = engine.scenario(lines);
    const { accessibility } = scenario;
    scenario.release();
    return accessibility;
  };
  const normal = evaluate();
  const departures = Array.from({ length: DEPARTURES.count }, (_, index) => window.from + index * DEPARTURES.stepSeconds);
  const figures = {
    tiles: geography.tiles.length,
    stops: geography.stops.length,
    lines: lines.length,
    walkTables,
    full: medianTime(evaluate, 9),
    timetable: medianTime(() => engine.measure(runs, departures), 3),
  };
  engine.close();
  return { ...figures, ...(subject.hasPeers && peerFigures(geography, lines, normal, threads, subject.folder)) };
}
