import { changesNothing, NO_CHANGE, type Design, type DispatchOrder } from '#dispatch';
import type { Plan } from '#events';
import { paperSolution, replacementDesign, Search, type Problem } from '#redesign';
import { choose, keepsTheLimits } from './choose.js';
import { finalEffort, firstEffort, type Effort } from './efforts.js';
import { judge, type Verdict } from './judge.js';
import type { Situation } from './situation.js';

export interface Response {
  readonly verdict: Verdict;
  readonly baselines: Plan['baselines'];
  /** What the design was made on, and is explained on. */
  readonly problem: Problem;
}

export interface Brief {
  /** The design that drivers have, or NO_CHANGE. */
  readonly inForce: Design;
  readonly orderFor: (design: Design) => DispatchOrder;
  /** Scales the search's work. */
  readonly effort: number;
  readonly mustStop: () => boolean;
  readonly onProgress: (step: string) => void;
  readonly onFirst?: (response: Response) => void;
}

const FINALISTS = 2;
const MOST_REPAIRS = 4;
/** A tile is repaired to this share of the limit, since the repair moves other trips too. */
const REPAIR_TO = 0.7;

function searching<T>(situation: Situation, brief: Brief, effort: Effort, use: (search: Search, problem: Problem) => T): T {
  const problem = situation.problemOn(situation.peak.area.sample(effort.tiles));
  const search = new Search(problem, effort, brief.inForce, brief.mustStop);
  try {
    return use(search, problem);
  } finally {
    search.close();
  }
}

/** A quick search, judged on the headway graph. It goes out only where it clearly helps and keeps the limits. */
function firstResponse(situation: Situation, brief: Brief): Response | undefined {
  return searching(situation, brief, firstEffort(situation.peak.area), (search, problem) => {
    search.run([replacementDesign(problem)]);
    const quickly = (design: Design): Verdict => judge(situation, { design, order: brief.orderFor(design), quick: true });
    const verdict = quickly(search.found[0].design);
    const helps = keepsTheLimits(verdict) && verdict.outcome.restored > situation.settings.search.worthChanging;
    return helps ? { verdict, problem, baselines: { nothing: quickly(NO_CHANGE).outcome } } : undefined;
  });
}

/** For each tile of the search that stands for one past the limit, the share by which it must rise. */
function shortfallsOf(situation: Situation, tiles: number, { levels }: Verdict): Map<number, number> {
  const { area } = situation.peak;
  const allowed = situation.settings.limits.worstTileLoss * REPAIR_TO;
  const shortfalls = new Map<number, number>();
  levels.planned.forEach((planned, i) => {
    const short = (levels.disrupted[i] * (1 - allowed)) / planned - 1;
    const tile = area.sample(tiles).standsFor[i];
    if (short > (shortfalls.get(tile) ?? 0)) shortfalls.set(tile, short);
  });
  return shortfalls;
}

function searched(situation: Situation, brief: Brief, rivals: readonly Design[]): { found: Verdict[]; problem: Problem } {
  const effort = finalEffort(situation.peak.area, brief.effort);
  const judged = (design: Design): Verdict => judge(situation, { design, order: brief.orderFor(design) });
  return searching(situation, brief, effort, (search, problem) => {
    search.run(rivals);
    brief.onProgress('Measuring the best designs on their timetables');
    const designs = search.found.map(({ design }) => design).filter((design) => !changesNothing(design));
    const found = designs.slice(0, brief.mustStop() ? 1 : FINALISTS).map(judged);
    let [best] = found.toSorted((a, b) => b.outcome.restored - a.outcome.restored);
    for (let repair = 0; best && repair < MOST_REPAIRS && !brief.mustStop(); repair++) {
      if (!best.outcome.unmetLimits.some(({ limit }) => limit === 'tile-loss')) break;
      best = judged(search.repair(best.design, shortfallsOf(situation, effort.tiles, best)).design);
      found.push(best);
    }
    return { found, problem };
  });
}

/** Answers one phase by the method of the settings, with the other answers beside it. */
export async function respond(situation: Situation, brief: Brief): Promise<Response> {
  const { method } = situation.settings;
  const first =
    method === 'search' && brief.onFirst && changesNothing(brief.inForce) ? firstResponse(situation, brief) : undefined;
  if (first) brief.onFirst?.(first);

  brief.onProgress("Planning the replacement bus and the paper's extensions");
  const whole = situation.problemOn(situation.peak.area.whole);
  const judged = (design: Design): Verdict => judge(situation, { design, order: brief.orderFor(design) });
  const solution = await paperSolution(whole);
  const nothing = judged(NO_CHANGE);
  const replacement = judged(replacementDesign(whole));
  const paper = judge(situation, { design: solution.design, order: brief.orderFor(solution.design), paper: solution });
  const baselines = { nothing: nothing.outcome, replacement: replacement.outcome, paper: paper.outcome };
  if (method !== 'search') return { verdict: method === 'paper' ? paper : replacement, baselines, problem: whole };

  brief.onProgress('Searching for a better plan');
  const standing = first?.verdict.design ?? brief.inForce;
  const { found, problem } = searched(situation, brief, [replacement.design, paper.design, ...(first ? [standing] : [])]);
  const inForce = changesNothing(standing) ? undefined : judged(standing);
  if (process.env.TRACE)
    for (const v of [replacement, paper, ...found])
      console.error(
        JSON.stringify(v.outcome, (_, x) => (typeof x === 'number' ? +x.toFixed(3) : x)),
        performance.now().toFixed(0),
      );
  return { verdict: choose(situation, { nothing, baselines: [replacement, paper], found, inForce }), baselines, problem };
}
