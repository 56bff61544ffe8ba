import { readdirSync } from 'node:fs';
import type { Plan } from '#events';
import type { Network } from '#inputs';
import { Planner } from '#planning';
import { Publication } from '#publishing';
import { TIMES_THE_RIDERS } from './loading-figures.js';
import { disruptionOn, load, peakMegabytes, timed, type Figures, type Subject } from './subject.js';

/** The path of a live alert, without the broker: detect, plan on a prepared network, then encode and validate the feed. */
export async function planningFigures(subject: Subject, given?: Network): Promise<Figures> {
  const isCached = readdirSync(subject.folder).length > 1;
  const [loading, network] = await timed(() => given ?? load(subject));
  const [detecting, { outages, window }] = await timed(() => disruptionOn(network, subject));
  const planner = new Planner(network, subject.settings.planning);
  const [prepare] = await timed(() => {
    planner.prepare(window.from);
    return planner.rehearse(window.from);
  });

  let first: { plan: Plan; after: number } | undefined;
  const start = performance.now();
  const onFirstPlan = (plan: Plan): void => void (first = { plan, after: performance.now() - start });
  const [planning, { plan }] = await timed(() => planner.plan({ outages, window, now: window.from }, { onFirstPlan }));
  planner.close();

  const publication = new Publication(subject.settings.publishing);
  const publish = async (next: Plan): Promise<number> => {
    const [time, edition] = await timed(() => publication.edition({ timetable: network.timetable, outages, plan: next }, window));
    if (edition.rejections.length > 0) throw new Error(edition.rejections[0].message);
    return time;
  };
  const firstPlan = first && detecting + first.after + (await publish(first.plan));
  return {
    cachedLoad: isCached ? loading : undefined,
    prepare,
    firstPlan,
    finalPlan: detecting + planning + (await publish(plan)),
    peakMegabytes: peakMegabytes(),
  };
}

/** The same with ten times the riders on the same vehicles, where a table gives them. */
export async function crowdPlanningFigures(subject: Subject): Promise<Figures> {
  const network = await load(subject);
  if (network.riders?.kind !== 'journeys') return {};
  const riders = { ...network.riders, riders: network.riders.riders.map((count) => count * TIMES_THE_RIDERS) };
  const { firstPlan, finalPlan, peakMegabytes } = await planningFigures(subject, { ...network, riders });
  return { crowdFirstPlan: firstPlan, crowdFinalPlan: finalPlan, crowdPlanningMegabytes: peakMegabytes };
}
