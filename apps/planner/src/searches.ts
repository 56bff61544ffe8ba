import { Injectable } from '@nestjs/common';
import { digest } from '#digest';
import type { Plan } from '#events';
import { PlanningCancelled, type PlanResult } from '#planning';
import { Secrets } from '#service';
import { Assignment } from './assignment.js';
import type { Job } from './decide.js';
import { changesBuses, lastMomentFor } from './plan-times.js';
import { hasSameClosures } from './questions.js';
import { Reports } from './reports.js';
import type { Search } from './requests.js';
import { asSearched, type Draft, type State } from './state.js';
import { Store } from './store.js';
import { Threads } from './threads.js';

/** Stores a result. The network's planner runs it between its reviews, unless the job has been cancelled by then. */
export type Step = () => Promise<void>;

const nothing: Step = () => Promise.resolve();

/** Runs one network's jobs on its planning thread. Each gives the step that stores its result. */
@Injectable()
export class Searches {
  private readonly network: string;
  /** What approval was last asked for. A held plan that is only made afresh is no news. */
  private askedAbout?: string;

  constructor(
    { network }: Assignment,
    private readonly threads: Threads,
    private readonly store: Store,
    private readonly reports: Reports,
    private readonly secrets: Secrets,
  ) {
    this.network = network.id;
  }

  async load(): Promise<Step> {
    await this.threads.load(this.network);
    return nothing;
  }

  async withdraw(job: Extract<Job, { kind: 'withdraw' }>): Promise<Step> {
    const heardAtMs = this.heardAtMs();
    const plan = await this.threads.use(this.network, (thread) => thread.withdraw(job.plan, job.now));
    return () => this.store.putInForce({ plan, command: this.store.proposals.pausedBy }, heardAtMs);
  }

  /** Whoever withdraws a plan is not asked to approve another for the same outages. */
  noteWithdrawal(): void {
    this.askedAbout = this.subject();
  }

  /** An alert with no start gets the same id whenever it comes back, and its plan is news again then. */
  noteAllOpen(): void {
    this.askedAbout = undefined;
  }

  async search(job: Search, signal: AbortSignal, onEarlyResult: (step: Step) => void): Promise<Step> {
    const { network, threads, store, reports } = this;
    const [heardAtMs, startedAtMs] = [this.heardAtMs(), performance.now()];
    const publishFirst = (plan: Plan): void => {
      reports.searched(plan, startedAtMs);
      if (plan.id === store.inForce?.plan.id) return;
      onEarlyResult(() => store.putInForce({ plan, question: job.question, basedOn: job.request.previous }, heardAtMs));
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
      return () => this.showPreview({ error: this.secrets.hide((error as Error).message) });
    }
  }

  private async deliver(
    { kind, question, request, proposalId }: Search,
    { plan, overran }: PlanResult,
    heardAtMs?: number,
  ): Promise<void> {
    const { store, reports } = this;
    const present = store.inForce?.plan ?? null;
    const draft = { plan, question, replaces: present?.id ?? null, validUntil: lastMomentFor(plan, present) };
    if (kind === 'preview') return this.showPreview({ draft });
    if (kind === 'ready') return this.keepReady(proposalId!, draft);
    // The first plan's buses have set out, and this plan does not know of them. The next review plans again from there.
    if (
      present?.stage === 'first' &&
      asSearched(store.inForce!).id !== request.previous?.id &&
      store.state().now > draft.validUntil
    )
      return;

    if (overran) await reports.overran(plan);
    const movesBuses = plan.id !== present?.id && (changesBuses(plan) || changesBuses(present));
    if (kind === 'publish' || !(movesBuses || store.proposals.pausedBy)) return store.putInForce({ plan, question }, heardAtMs);
    if (this.askedAbout !== this.subject()) await reports.awaitsApproval(plan);
    this.askedAbout = this.subject();
    await store.propose({ ...store.proposals, held: draft });
  }

  private keepReady(proposalId: string, draft?: Draft): Promise<void> {
    const { store } = this;
    const others = (store.proposals.ready ?? []).filter((each) => each.proposalId !== proposalId);
    return store.propose({ ...store.proposals, ready: [...others, { proposalId, draft }] });
  }

  private showPreview(result: Partial<State['proposals']['preview']>): Promise<void> {
    const { store } = this;
    const { preview } = store.proposals;
    return store.propose({ ...store.proposals, preview: preview && { ...preview, ...result } });
  }

  /** A plan that is only rolled forward or called off answers no alert, and must not count towards the alert-to-feed time. */
  private heardAtMs(): number | undefined {
    const state = this.store.state();
    const { plan, question } = state.inForce ?? {};
    const isAnswered = plan?.stage === 'final' && question && hasSameClosures(state, question);
    return isAnswered ? undefined : state.outages?.heardAtMs;
  }

  private subject(): string {
    const { needs, proposals, inForce } = this.store.state();
    return digest([needs.map(({ key }) => key), proposals.pausedBy?.id ?? inForce?.plan.id], 16);
  }
}
