import { Injectable } from '@nestjs/common';
import type { LiveBusesEvent, OutagesEvent } from '#events';
import { Interrupted, Scheduler, Secrets, TaskQueue } from '#service';
import { letOthersRun, MINUTE, type EpochSeconds } from '#time';
import { Assignment } from './assignment.js';
import { nextClosedTime } from './closures.js';
import { isRepeat, obey, type PlannerCommand } from './commands.js';
import { isSameJob, jobsFor, tidied, type Job } from './decide.js';
import { Dispatcher, type AnswerCommand } from './dispatcher.js';
import { changesBuses } from './plan-times.js';
import { describeFailure, Reports } from './reports.js';
import { Retries } from './retries.js';
import { Searches, type Step } from './searches.js';
import type { State } from './state.js';
import { statusOf } from './status.js';
import { Store } from './store.js';
import { Threads } from './threads.js';

const PREPARE_EVERY = 5 * MINUTE;

/** Answers the outages of one network. After each change it reviews its state, and starts or cancels one job. */
@Injectable()
export class NetworkPlanner {
  private readonly network: string;
  private readonly queue = new TaskQueue();
  private readonly retries = new Retries(() => this.reviewSoon());
  private running?: { readonly job: Job; readonly cancel: AbortController; readonly done: Promise<void> };
  private preparedAt: EpochSeconds = -Infinity;
  private isReviewDue = false;
  private isClosed = false;

  constructor(
    { network }: Assignment,
    private readonly store: Store,
    private readonly searches: Searches,
    private readonly dispatcher: Dispatcher,
    private readonly reports: Reports,
    private readonly threads: Threads,
    private readonly scheduler: Scheduler,
    private readonly secrets: Secrets,
  ) {
    this.network = network.id;
  }

  get failure(): string | undefined {
    const { failure } = this.retries;
    return failure && this.secrets.hide(describeFailure(failure.job, failure.error));
  }

  /** Waits for the first attempt to load the network, and gives its error if it failed. */
  async loaded(): Promise<Error | undefined> {
    await this.queue.run(() => undefined);
    if (this.running?.job.kind === 'load') await this.running.done;
    return this.retries.failure?.job.kind === 'load' ? this.retries.failure.error : undefined;
  }

  open(): void {
    this.threads.keep(this.network);
    this.reviewSoon();
  }

  /** Resolves once the command's effect is stored. */
  obey(command: PlannerCommand): Promise<void> {
    return this.queue.run(async () => {
      if (isRepeat(this.store.proposals.handled, command)) return;
      const { proposals, refusal } = obey(this.store.state(), command);
      if (refusal) await this.reports.refused(command.id, refusal);
      await this.store.propose(proposals);
      if (command.action.type === 'withdraw-plan' && !refusal) {
        this.searches.noteWithdrawal();
        if (this.store.inForce && !this.threads.find(this.network)) await this.reports.withdrawalWaits(command.id);
      }
      await this.review();
    });
  }

  /** Resolves once the answer is stored. */
  takeAnswer(command: AnswerCommand): Promise<void> {
    return this.queue.run(() => this.dispatcher.takeAnswer(command).then(() => this.review()));
  }

  hearBuses(live: LiveBusesEvent): void {
    this.store.live = live;
    this.reviewSoon();
  }

  /** Several calls before the review starts make one review. */
  reviewSoon(outages?: OutagesEvent): void {
    if (outages) this.store.setOutages(outages);
    if (this.isReviewDue) return;
    this.isReviewDue = true;
    const review = (): Promise<void> => {
      this.isReviewDue = false;
      return this.review();
    };
    this.scheduler.background(this.queue.run(review));
  }

  close(): void {
    this.isClosed = true;
    this.stopJob();
    this.retries.clear();
    this.reports.showInForce(undefined);
    this.reports.showHeld(false);
    this.threads.release(this.network);
  }

  private async review(): Promise<void> {
    if (this.isClosed) return;
    const { store } = this;
    await this.dispatcher.removeAbsentBuses();
    const announced = await this.settlePlanInForce();
    await this.dispatcher.updateBoard();
    if (this.isClosed) return;
    this.reports.showInForce(store.inForce?.plan);
    const tidy = tidied(this.store.state());
    const state = { ...this.store.state(), proposals: announced === tidy.announced ? tidy : { ...tidy, announced } };
    if (nextClosedTime(state.needs, state.now) === Infinity) this.searches.noteAllOpen();
    this.reports.showHeld(state.proposals.held !== undefined && !state.proposals.pausedBy);
    const { held } = state.proposals;
    if (held && held.plan.id !== store.proposals.held?.plan.id) await this.reports.awaitsApproval(held.plan);
    const job = this.chooseJob(state);
    if (job) this.startJob(job);
    await store.propose(state.proposals, statusOf(state, this.running?.job, this.failure));
  }

  /** Puts an approved plan in force, tells the operator of a new one, and ends one that has run out. Gives what was last told. */
  private async settlePlanInForce(): Promise<string | undefined> {
    const { store } = this;
    const { held, announced } = tidied(this.store.state());
    if (held && (held.approval || held.isDue)) {
      this.stopJob();
      await store.putInForce({ plan: held.plan, question: held.question, command: held.approval });
    }
    if (!store.inForce) return undefined;
    const { plan, cut } = store.inForce;
    const name = `${plan.stage} ${(cut?.plan ?? plan).id}`;
    if (name !== announced) await this.reports.wentOut(store.inForce);
    const isOver = plan.stage === 'withdrawn' && (!changesBuses(plan) || store.state().now >= plan.window.until);
    if (isOver && !this.dispatcher.isPublishingOrders) await store.putInForce(undefined);
    return name;
  }

  /** Stops a job that is no longer wanted, and gives the one to start, if any. */
  private chooseJob(state: State): Job | undefined {
    const jobs = jobsFor(state);
    const { failure, isWaiting } = this.retries;
    // A job that killed its thread is still the failing one while the network is loaded again.
    const isFailing = (job: Job): boolean => failure !== undefined && (job.kind === 'load' || isSameJob(state, failure.job, job));
    if (!jobs.some(isFailing)) this.retries.clear();
    const next = jobs.find((job) => !(isWaiting && isFailing(job)));
    if (next && this.running && isSameJob(state, this.running.job, next)) return undefined;
    this.stopJob();
    if (!next) this.prepare(state);
    return next;
  }

  /** Keeps the normal network worked out while nothing is closed, so that an alert does not wait for it. */
  private prepare({ now, needs, inputs }: State): void {
    if (inputs === undefined || now - this.preparedAt < PREPARE_EVERY || nextClosedTime(needs, now) <= now) return;
    this.preparedAt = now;
    const prepared = this.threads.use(this.network, (thread) => thread.prepare(now));
    this.scheduler.background(prepared.catch(({ message }: Error) => this.reports.couldNotPrepare(message)));
  }

  private stopJob(): void {
    this.running?.cancel.abort();
    this.running = undefined;
  }

  private startJob(job: Job): void {
    const cancel = new AbortController();
    const take = (step: Step, isLast: boolean): Promise<void> =>
      this.queue.run(async () => {
        await letOthersRun();
        if (cancel.signal.aborted) return;
        await step();
        if (isLast) this.running = undefined;
        await this.review();
      });
    const fail = (error: Error): Promise<void> => this.reports.failed(job, error, this.retries.record(job, error));
    const work =
      job.kind === 'load'
        ? this.searches.load()
        : job.kind === 'withdraw'
          ? this.searches.withdraw(job)
          : this.searches.search(job, cancel.signal, (step) => this.scheduler.background(take(step, false)));
    const done = work
      .then((step) => take(step, true))
      .catch((error: Error) => (error instanceof Interrupted ? undefined : take(() => fail(error), true)));
    this.running = { job, cancel, done };
    this.scheduler.background(done);
  }
}
