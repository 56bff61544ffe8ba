import type { OutagesEvent } from '#events';
import { Interrupted, Turns, type Restored, type ServiceContext } from '#service';
import type { PlanningSettings } from '#settings';
import { letOthersRun, MINUTE, type EpochSeconds } from '#time';
import { digest } from '#values';
import { needsOf, nextClosedTime, type Need } from './closures.js';
import { isRepeat, obey, type PlannerCommand } from './commands.js';
import { isSameJob, jobsFor, tidied, type Job } from './decide.js';
import { Jobs, type Step } from './jobs.js';
import { changesBuses } from './plan-times.js';
import { Records } from './records.js';
import { describeFailure, Reports } from './reports.js';
import { Retries } from './retries.js';
import type { State } from './state.js';
import { statusOf } from './status.js';
import type { Threads } from './threads.js';

const PREPARE_EVERY = 5 * MINUTE;

/** Answers the outages of one network. After each change it reviews its state, and starts or cancels one job. */
export class Desk {
  private readonly settings: PlanningSettings;
  private readonly records: Records;
  private readonly reports: Reports;
  private readonly jobs: Jobs;
  private readonly turns = new Turns();
  private readonly retries = new Retries(() => this.wake());
  private outages?: OutagesEvent;
  private needs: readonly Need[] = [];
  private running?: { readonly job: Job; readonly cancel: AbortController; readonly done: Promise<void> };
  private preparedAt: EpochSeconds = -Infinity;
  private isReviewDue = false;
  private isClosed = false;

  constructor(
    private readonly context: ServiceContext,
    private readonly threads: Threads,
    private readonly network: string,
    restored: Restored,
  ) {
    this.settings = context.network(network).planning;
    this.records = new Records(context, network, restored);
    this.reports = new Reports(context, network);
    this.jobs = new Jobs({ network, context, threads, records: this.records, reports: this.reports, state: () => this.state() });
    threads.keep(network);
    this.hear(restored.outages);
  }

  get failure(): string | undefined {
    const { failure } = this.retries;
    return failure && this.context.scrub(describeFailure(failure.job, failure.error));
  }

  /** Waits for the first attempt to load the network, and gives its error if it failed. */
  async loaded(): Promise<Error | undefined> {
    await this.turns.take(() => undefined);
    if (this.running?.job.kind === 'load') await this.running.done;
    return this.retries.failure?.job.kind === 'load' ? this.retries.failure.error : undefined;
  }

  hear(outages: OutagesEvent | undefined): void {
    this.outages = outages;
    this.needs = needsOf(outages?.outages ?? [], this.settings);
    this.wake();
  }

  /** Resolves once the command's effect is stored. */
  obey(command: PlannerCommand): Promise<void> {
    return this.turns.take(async () => {
      if (isRepeat(this.records.proposals, command)) return;
      const { proposals, refusal } = obey(this.state(), command);
      if (refusal) await this.reports.refused(command.id, refusal);
      await this.records.propose(proposals);
      if (command.action.type === 'withdraw-plan' && !refusal) {
        this.jobs.noteWithdrawal();
        if (this.records.inForce && !this.threads.find(this.network)) await this.reports.withdrawalWaits(command.id);
      }
      await this.review();
    });
  }

  wake(): void {
    if (this.isReviewDue) return;
    this.isReviewDue = true;
    const review = (): Promise<void> => {
      this.isReviewDue = false;
      return this.review();
    };
    this.context.background(this.turns.take(review));
  }

  close(): void {
    this.isClosed = true;
    this.stopJob();
    this.retries.clear();
    this.reports.showInForce(undefined);
    this.reports.showHeld(false);
    this.threads.release(this.network);
  }

  private state(): State {
    const { settings, outages, needs, records } = this;
    const thread = this.threads.find(this.network);
    const inputs = thread && digest([thread.fingerprint, { ...settings, approval: undefined, threads: undefined }], 16);
    return {
      settings,
      outages,
      needs,
      inputs,
      now: this.context.clock.now(),
      inForce: records.inForce,
      proposals: records.proposals,
    };
  }

  private async review(): Promise<void> {
    if (this.isClosed) return;
    const { records } = this;
    const announced = await this.settlePlanInForce();
    if (this.isClosed) return;
    this.reports.showInForce(records.inForce?.plan);
    const tidy = tidied(this.state());
    const state = { ...this.state(), proposals: announced === tidy.announced ? tidy : { ...tidy, announced } };
    if (nextClosedTime(state.needs, state.now) === Infinity) this.jobs.noteAllOpen();
    this.reports.showHeld(state.proposals.held !== undefined && !state.proposals.pausedBy);
    const { held } = state.proposals;
    if (held && held.plan.id !== records.proposals.held?.plan.id) await this.reports.awaitsApproval(held.plan);
    this.chooseJob(state);
    await records.propose(state.proposals, statusOf(state, this.running?.job, this.failure));
  }

  /** Puts an approved plan in force, tells the operator of a new one, and ends one that has run out. Gives what was last told. */
  private async settlePlanInForce(): Promise<string | undefined> {
    const { records } = this;
    const { held, announced } = tidied(this.state());
    if (held && (held.approval || held.isDue)) {
      this.stopJob();
      await records.putInForce({ plan: held.plan, question: held.question, command: held.approval });
    }
    if (!records.inForce) return undefined;
    const { plan } = records.inForce;
    const name = `${plan.stage} ${plan.id}`;
    if (name !== announced) await this.reports.wentOut(records.inForce);
    const isOver = plan.stage === 'withdrawn' && (!changesBuses(plan) || this.context.clock.now() >= plan.window.until);
    if (isOver) await records.putInForce(undefined);
    return name;
  }

  private chooseJob(state: State): void {
    const jobs = jobsFor(state);
    const { failure, isWaiting } = this.retries;
    // A job that killed its thread is still the failing one while the network is loaded again.
    const isFailing = (job: Job): boolean => failure !== undefined && (job.kind === 'load' || isSameJob(state, failure.job, job));
    if (!jobs.some(isFailing)) this.retries.clear();
    const next = jobs.find((job) => !(isWaiting && isFailing(job)));
    if (next && this.running && isSameJob(state, this.running.job, next)) return;
    this.stopJob();
    if (next) this.startJob(next);
    else this.prepare(state);
  }

  /** Keeps the normal network worked out while nothing is closed, so that an alert does not wait for it. */
  private prepare({ now, needs, inputs }: State): void {
    if (inputs === undefined || now - this.preparedAt < PREPARE_EVERY || nextClosedTime(needs, now) <= now) return;
    this.preparedAt = now;
    const prepared = this.threads.use(this.network, (thread) => thread.prepare(now));
    this.context.background(prepared.catch(({ message }: Error) => this.reports.couldNotPrepare(message)));
  }

  private stopJob(): void {
    this.running?.cancel.abort();
    this.running = undefined;
  }

  private startJob(job: Job): void {
    const cancel = new AbortController();
    const take = (step: Step, isLast: boolean): Promise<void> =>
      this.turns.take(async () => {
        await letOthersRun();
        if (cancel.signal.aborted) return;
        await step();
        if (isLast) this.running = undefined;
        await this.review();
      });
    const fail = (error: Error): Promise<void> => this.reports.failed(job, error, this.retries.record(job, error));
    const done = this.jobs
      .work(job, cancel.signal, (step) => this.context.background(take(step, false)))
      .then((step) => take(step, true))
      .catch((error: Error) => (error instanceof Interrupted ? undefined : take(() => fail(error), true)));
    this.running = { job, cancel, done };
    this.context.background(done);
  }
}
