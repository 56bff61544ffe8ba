import { changesNothing, NO_CHANGE, type Design, type DispatchTerms } from '#dispatch';
import type { Plan } from '#events';
import { paperSolution, replacementDesign, Search, withoutLeftovers, type Problem } from '#redesign';
import { choose, keepsTheLimits } from './choose.js';
import { finalEffort, firstEffort, headwaysMislead, type Effort } from './efforts.js';
import { Finalists } from './finalists.js';
import { judge, type Verdict } from './judge.js';
import type { Situation } from './situation.js';

export interface Response {
  readonly verdict: Verdict;
  readonly baselines: Plan['baselines'];
  /** What the design was made on, and is explained on. */
  readonly problem: Problem;
  /** Set where its figures come from the headway graph. */
  readonly isEstimate?: boolean;
}

export interface Brief {
  /** The design that drivers have, or NO_CHANGE. */
  readonly inForce: Design;
  /** Whether that design was made for other closures or other settings. */
  readonly isOutdated: boolean;
  readonly termsFor: (design: Design) => DispatchTerms;
  /** Scales the search's work. */
  readonly effort: number;
  readonly mustStop: () => boolean;
  readonly onProgress: (step: string) => void;
  readonly onFirst?: (response: Response) => void;
}

const FEWEST_SHUTTLE_BUSES = 2;

function searching<T>(problem: Problem, brief: Brief, effort: Effort, use: (search: Search) => T): T {
  const search = new Search(problem, effort, brief.inForce, brief.mustStop);
  try {
    return use(search);
  } finally {
    search.close();
  }
}

/** A quick search, judged on the headway graph. It goes out only where it clearly helps and keeps the limits. */
function firstResponse(situation: Situation, brief: Brief): Response | undefined {
  const effort = firstEffort(situation.peak.area);
  const problem = situation.problemOn(situation.peak.area.sample(effort.tiles));
  return searching(problem, brief, effort, (search) => {
    search.run([replacementDesign(problem)]);
    const quickly = (design: Design): Verdict => judge(situation, { design, terms: brief.termsFor(design), quick: true });
    const verdict = new Finalists(situation, search, effort, quickly, brief.mustStop).ranked()[0];
    const helps = verdict && keepsTheLimits(verdict) && verdict.outcome.restored > situation.settings.search.worthChanging;
    return helps ? { verdict, problem, baselines: { nothing: quickly(NO_CHANGE).outcome }, isEstimate: true } : undefined;
  });
}

/** What is still of use of the design in force. */
function startOf(situation: Situation, { inForce, isOutdated, effort }: Brief): Design {
  const { area } = situation.peak;
  return isOutdated ? withoutLeftovers(situation.problemOn(area.sample(finalEffort(area, effort).tiles)), inForce) : inForce;
}

function searched(situation: Situation, brief: Brief, rivals: readonly Design[]): { found: Verdict[]; problem: Problem } {
  const effort = finalEffort(situation.peak.area, brief.effort, headwaysMislead(situation));
  const tiling = situation.peak.area.sample(effort.tiles);
  const problem = situation.problemOn(tiling);
  // Neither view of a small loss is the better guide every time, so both are searched and the timetable picks.
  const views = situation.hasSmallLoss ? [problem, situation.withTimetableLoss(tiling)] : [problem];
  return { found: views.flatMap((view) => searchedOn(situation, view, brief, effort, rivals)), problem };
}

function searchedOn(situation: Situation, problem: Problem, brief: Brief, effort: Effort, rivals: readonly Design[]): Verdict[] {
  return searching(problem, brief, effort, (search) => {
    search.run(rivals);
    brief.onProgress('Measuring the best designs on their timetables');
    const judged = (design: Design): Verdict => judge(situation, { design, terms: brief.termsFor(design) });
    const found = new Finalists(situation, search, effort, judged, brief.mustStop).ranked();
    // The graph sees no loss where other lines share the track, so buses that it has no use for are tried on the closed line.
    const idle = situation.settings.limits.extraBuses - (found[0]?.outcome.extraBuses ?? Infinity);
    if (idle >= FEWEST_SHUTTLE_BUSES && !brief.mustStop()) {
      const { design } = found[0];
      found.push(judged({ ...design, additions: [...design.additions, ...replacementDesign(problem, idle).additions] }));
    }
    return found;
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
  const judged = (design: Design): Verdict => judge(situation, { design, terms: brief.termsFor(design) });
  if (first && brief.mustStop()) return first;
  const solution = await paperSolution(whole);
  const nothing = judged(NO_CHANGE);
  const replacement = judged(replacementDesign(whole));
  const paper = judge(situation, { design: solution.design, terms: brief.termsFor(solution.design), paper: solution });
  // As a yardstick, doing nothing has no earlier plan to wind down.
  const untouched = judge(situation, { design: NO_CHANGE, terms: { ...brief.termsFor(NO_CHANGE), previous: undefined } });
  const baselines = { nothing: untouched.outcome, replacement: replacement.outcome, paper: paper.outcome };
  if (method !== 'search') return { verdict: method === 'paper' ? paper : replacement, baselines, problem: whole };

  if (first && brief.mustStop()) return first;
  brief.onProgress('Searching for a better plan');
  const start = startOf(situation, brief);
  // A design that loses a part means new orders in any case, so nothing is gained by letting the rest of it stand.
  const standing = first?.verdict.design ?? (start === brief.inForce ? start : NO_CHANGE);
  const { found, problem } = searched(situation, { ...brief, inForce: start }, [
    replacement.design,
    paper.design,
    ...(first ? [standing] : []),
  ]);
  // A timetable seldom delivers more than the graph promised, so a first plan that is beaten on its promise needs no measuring.
  const isBeaten = (verdict: Verdict): boolean =>
    keepsTheLimits(verdict) &&
    verdict.outcome.restored > (first?.verdict.outcome.restored ?? Infinity) + 2 * situation.settings.search.worthChanging;
  const inForce = changesNothing(standing) || found.some(isBeaten) ? undefined : judged(standing);
  return { verdict: choose(situation, { nothing, baselines: [replacement, paper], found, inForce }), baselines, problem };
}
