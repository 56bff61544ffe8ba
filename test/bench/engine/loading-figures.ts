import { Loader, LONGEST_JOURNEY, type Party } from '#accessibility';
import { demandOf } from '#demand';
import { railChanges, runsOf } from '#outages';
import { walkingOf } from '#planning';
import { runKey, servedStops, type Run } from '#schedule';
import { capacityOf } from '#settings';
import { refereeTime } from './referee.js';
import { disruptionOn, load, medianTime, peakMegabytes, timed, type Figures, type Subject } from './subject.js';

/** A table is loaded in its own parties of four, up to a million riders. */
const MOST_PARTIES = { journeys: 250_000, estimate: 12_000 };
export const TIMES_THE_RIDERS = 10;

interface Task {
  readonly parties: readonly Party[];
  readonly normal: readonly Run[];
  readonly disrupted: readonly Run[];
  readonly demandTime: number;
  readonly capacityOfRun: (run: Run) => number;
  readonly newLoader: () => Loader;
}

async function taskOf(subject: Subject): Promise<Task> {
  const network = await load(subject);
  const { timetable } = network;
  const { planning } = subject.settings;
  const { outages, window } = await disruptionOn(network, subject);
  const around = { from: window.from, until: window.until + LONGEST_JOURNEY };
  const normal = timetable.runsDuring(around);
  const changes = railChanges(timetable, outages, around);
  const changed = new Set(changes.map(({ run }) => runKey(run)));
  const [stops, walking] = [servedStops(timetable), walkingOf(planning, 'riderMetres')];
  const newLoader = (): Loader => new Loader(stops, walking, { threads: planning.threads });
  const capacities = timetable.routes.map((route) => capacityOf(planning, route));
  const { centre, radiusKm } = planning.area;
  const loader = newLoader();
  const [demandTime, { parties }] = await timed(() =>
    demandOf({
      network,
      window,
      loader,
      area: centre && { centre, radiusMetres: radiusKm * 1000 },
      capacityOf: ({ index }) => capacities[index],
      mostParties: network.riders?.kind === 'journeys' ? MOST_PARTIES.journeys : MOST_PARTIES.estimate,
      closedRoutes: new Set(changes.map(({ run }) => run.pattern.route)),
    }),
  );
  loader.close();
  const disrupted = [...normal.filter((run) => !changed.has(runKey(run))), ...changes.flatMap(runsOf)];
  return { parties, normal, disrupted, demandTime, newLoader, capacityOfRun: ({ pattern }) => capacities[pattern.route] };
}

const ridersOf = (parties: readonly Party[]): number => Math.round(parties.reduce((sum, { riders }) => sum + riders, 0));

export async function loadingFigures(subject: Subject): Promise<Figures> {
  const { parties, normal, disrupted, demandTime, newLoader, capacityOfRun } = await taskOf(subject);
  const [setUp, loader] = await timed(newLoader);
  const [first] = await timed(() => loader.load(normal, parties, capacityOfRun));
  const figures = {
    riders: ridersOf(parties),
    parties: parties.length,
    demand: demandTime,
    firstLoading: setUp + first,
    loading: medianTime(() => loader.load(normal, parties, capacityOfRun)),
    disruptedLoading: medianTime(() => loader.load(disrupted, parties, capacityOfRun)),
    loadingMegabytes: peakMegabytes(),
  };
  loader.close();
  return { ...figures, referee: await refereeTime(subject) };
}

/** Ten parties for each one, a few seconds apart, on vehicles ten times as large and then on the real ones. */
export async function crowdFigures(subject: Subject): Promise<Figures> {
  const { parties, normal, newLoader, capacityOfRun } = await taskOf(subject);
  const crowd = parties
    .flatMap((party) =>
      Array.from({ length: TIMES_THE_RIDERS }, (_, copy) => ({ ...party, leave: party.leave + copy * TIMES_THE_RIDERS })),
    )
    .sort((a, b) => a.leave - b.leave);
  const loader = newLoader();
  const crowdLoading = medianTime(() => loader.load(normal, crowd, (run) => capacityOfRun(run) * TIMES_THE_RIDERS), 3);
  const [overfullLoading] = await timed(() => loader.load(normal, crowd, capacityOfRun));
  loader.close();
  return { crowdLoading, overfullLoading, crowdMegabytes: peakMegabytes() };
}
