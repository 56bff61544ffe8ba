import type { Plan } from '#events';
import { PlanningCancelled, type PlanResult } from '#planning';
import type { ServiceContext } from '#service';
import { digest } from '#values';
import { hasSameClosures, type Job, type Search } from './decide.js';
import { changesBuses, lastMomentFor } from './plan-times.js';
import type { Records } from './records.js';
import type { Reports } from './reports.js';
import type { Draft, State } from './state.js';
import type { Threads } from './threads.js';

/** Stores a result. The desk runs it in turn with its reviews, unless the job has been cancelled by then. */
export type Step = () => Promise<void>;

const nothing: Step = () => Promise.resolve();

export interface JobTools {
  readonly network: string;
  readonly context: ServiceContext;
  readonly threads: Threads;
  readonly records: Records;
  readonly reports: Reports;
  readonly state: () => State;
}

/** Carries out the jobs of one network. */
export class Jobs {
  /** What approval was last asked for. A held plan that is only made afresh is no news. */
  private askedAbout?: string;

  constructor(private readonly tools: JobTools) {}

  /** Does the slow part of a job, and gives the step that ends it. */
  async work(job: Job, signal: AbortSignal, onEarlyResult: (step: Step) => void): Promise<Step> {
    const { network, threads, records } = this.tools;
    if (job.kind === 'load') return threads.load(network).then(() => nothing);
    if (job.kind !== 'withdraw') return this.search(job, signal, onEarlyResult);
    const heardAtMs = this.heardAtMs();
    const plan = await threads.use(network, (thread) => thread.withdraw(job.plan, job.now));
    return () => records.putInForce({ plan, command: records.proposals.pausedBy }, heardAtMs);
  }

  /** Whoever withdraws a plan is not asked to approve another for the same outages. */
  noteWithdrawal(): void {
    this.askedAbout = this.subject();
  }

  /** An alert with no start gets the same id whenever it comes back, and its plan is news again then. */
  noteAllOpen(): void {
    this.askedAbout = undefined;
  }

  private async search(job: Search, signal: AbortSignal, onEarlyResult: (step: Step) => void): Promise<Step> {
    const { network, threads, records, reports } = this.tools;
    const [heardAtMs, startedAtMs] = [this.heardAtMs(), performance.now()];
    const publishFirst = (plan: Plan): void => {
      reports.searched(plan, startedAtMs);
      if (plan.id === records.inForce?.plan.id) return;
      onEarlyResult(() => records.putInForce({ plan, question: job.question, basedOn: job.request.previous }, heardAtMs));
    };
    try {
      const onFirstPlan = job.kind === 'publish' ? publishFirst : undefined;
      const result = await threads.use(network, (thread) => thread.plan(job.request, { signal, onFirstPlan }));
      reports.searched(result.plan, startedAtMs);
      return () => this.deliver(job, result, heardAtMs);
    } catch (error) {
      // New input files replace the thread under a search, and the next review starts another.
      if (error instanceof PlanningCancelled) return nothing;
      if (job.kind === 'ready') return () => this.keepReady(job.proposalId!);
      if (job.kind !== 'preview') throw error;
      return () => this.showPreview({ error: this.tools.context.scrub((error as Error).message) });
    }
  }

  private async deliver(
    { kind, question, request, proposalId }: Search,
    { plan, overran }: PlanResult,
    heardAtMs?: number,
  ): Promise<void> {
    const { records, reports, context } = this.tools;
    const present = records.inForce?.plan ?? null;
    const draft = { plan, question, replaces: present?.id ?? null, validUntil: lastMomentFor(plan, present) };
    if (kind === 'preview') return this.showPreview({ draft });
    if (kind === 'ready') return this.keepReady(proposalId!, draft);
    // The first plan's buses have set out, and this plan does not know of them. The next review plans again from there.
    if (present?.stage === 'first' && present.id !== request.previous?.id && context.clock.now() > draft.validUntil) return;

    if (overran) await reports.overran(plan);
    const movesBuses = plan.id !== present?.id && (changesBuses(plan) || changesBuses(present));
    if (kind === 'publish' || !(movesBuses || records.proposals.pausedBy))
      return records.putInForce({ plan, question }, heardAtMs);
    if (this.askedAbout !== this.subject()) await reports.awaitsApproval(plan);
    this.askedAbout = this.subject();
    await records.propose({ ...records.proposals, held: draft });
  }

  private keepReady(proposalId: string, draft?: Draft): Promise<void> {
    const { records } = this.tools;
    const others = (records.proposals.ready ?? []).filter((each) => each.proposalId !== proposalId);
    return records.propose({ ...records.proposals, ready: [...others, { proposalId, draft }] });
  }

  private showPreview(result: Partial<State['proposals']['preview']>): Promise<void> {
    const { records } = this.tools;
    const { preview } = records.proposals;
    return records.propose({ ...records.proposals, preview: preview && { ...preview, ...result } });
  }

  /** A plan that is only rolled forward or called off answers no alert, and must not count towards the alert-to-feed time. */
  private heardAtMs(): number | undefined {
    const state = this.tools.state();
    const { plan, question } = state.inForce ?? {};
    const isAnswered = plan?.stage === 'final' && question && hasSameClosures(state, question);
    return isAnswered ? undefined : state.outages?.heardAtMs;
  }

  private subject(): string {
    const { needs, proposals, inForce } = this.tools.state();
    return digest([needs.map(({ key }) => key), proposals.pausedBy?.id ?? inForce?.plan.id], 16);
  }
}
