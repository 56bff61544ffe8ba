import { changesNothing, type Design } from '#dispatch';
import type { Found, Search } from '#redesign';
import { keepsTheLimits, meritOf } from './choose.js';
import type { Effort } from './efforts.js';
import type { Verdict } from './judge.js';
import type { Situation } from './situation.js';

/** The other designs are taken to fall short of their promise by at least this share of what the first did. */
const FLATTERY_SHARED = 0.5;
/** Where a design delivers less than this share of its promise, headways are a poor guide to the network. */
const POOR_GUIDE = 0.8;
/** A tile is repaired to this share of the limit, since the repair moves other trips too. */
const REPAIR_TO = 0.7;

/** Has the search's designs judged, and sends it back for more where the verdicts call for it. */
export class Finalists {
  private readonly verdicts: Verdict[] = [];
  private readonly tried = new Set<number>();

  constructor(
    private readonly situation: Situation,
    private readonly search: Search,
    private readonly effort: Effort,
    private readonly judged: (design: Design) => Verdict,
    private readonly mustStop: () => boolean,
  ) {}

  /** Best first, with those that keep the limits before those that do not. */
  ranked(): Verdict[] {
    const [first, ...others] = this.search.found.filter(({ design }) => !changesNothing(design));
    if (!first) return [];
    const promise = this.promiseOf(first);
    const delivered = this.tryOut(first)!.outcome.restored;
    const flattery = Math.max(0, promise - delivered);
    for (const found of others.slice(0, this.effort.finalists - 1)) {
      if (this.mustStop() || this.promiseOf(found) - FLATTERY_SHARED * flattery <= this.best.outcome.restored) break;
      this.tryOut(found);
    }
    // Timed connections and lines that share a street are lost on the graph, so there the timetable picks among more designs.
    for (let round = 0; round < this.effort.variants && delivered < POOR_GUIDE * promise && !this.mustStop(); round++) {
      for (const found of this.search.variantsOf(this.best.design))
        if (this.promiseOf(found) > this.best.outcome.restored) this.tryOut(found);
    }
    this.repair(this.best);
    return this.verdicts.sort((a, b) => Number(keepsTheLimits(b)) - Number(keepsTheLimits(a)));
  }

  private get best(): Verdict {
    return this.verdicts[0];
  }

  private promiseOf({ values }: Found): number {
    return this.search.valuation.gain(values);
  }

  private tryOut(found: Found): Verdict | undefined {
    if (this.tried.has(this.promiseOf(found))) return undefined;
    this.tried.add(this.promiseOf(found));
    const verdict = this.judged(found.design);
    this.verdicts.push(verdict);
    this.verdicts.sort((a, b) => meritOf(this.situation, b) - meritOf(this.situation, a));
    return verdict;
  }

  private repair(start: Verdict): void {
    let verdict: Verdict | undefined = start;
    for (let round = 0; verdict && round < this.effort.repairs && !this.mustStop(); round++) {
      if (!verdict.outcome.unmetLimits.some(({ limit }) => limit === 'tile-loss')) return;
      verdict = this.tryOut(this.search.repair(verdict.design, this.shortfallsOf(verdict)));
    }
  }

  /** For each tile of the search that stands for one near or past the limit, the share by which it must rise. */
  private shortfallsOf({ levels }: Verdict): Map<number, number> {
    const { standsFor } = this.situation.peak.area.sample(this.effort.tiles);
    const allowed = this.situation.settings.limits.worstTileLoss * REPAIR_TO;
    const shortfalls = new Map<number, number>();
    levels.planned.forEach((planned, i) => {
      const short = (levels.disrupted[i] * (1 - allowed)) / planned - 1;
      if (short > (shortfalls.get(standsFor[i]) ?? 0)) shortfalls.set(standsFor[i], short);
    });
    return shortfalls;
  }
}
