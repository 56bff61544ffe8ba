import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import type { Plan } from '#events';
import { LOGGER, Metrics, Notifier, type Notice } from '#service';
import { Assignment } from './assignment.js';
import { changesBuses } from './plan-times.js';
import type { Job } from './decide.js';
import type { InForce } from './state.js';

const FAILED_TO = {
  load: 'The network could not be loaded for planning',
  withdraw: 'The plan could not be withdrawn',
  publish: 'Planning failed',
  hold: 'Planning failed',
  preview: 'The preview failed',
  ready: 'No plan could be made for a proposed closure',
};

export function describeFailure(job: Job, error: Error): string {
  return `${FAILED_TO[job.kind]}: ${error.message.replace(/\.$/, '')}.`;
}

/** What the planner tells the operator and Prometheus about one network. */
@Injectable()
export class Reports {
  private readonly labels: { network: string };
  private readonly restored;
  private readonly extraBuses;
  private readonly held;
  private readonly seconds;
  private readonly failures;

  constructor(
    { network }: Assignment,
    metrics: Metrics,
    private readonly notifier: Notifier,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {
    this.labels = { network: network.id };
    this.restored = metrics.gauge('plan_restored_ratio', 'The share of the loss that the plan in force wins back', ['network']);
    this.extraBuses = metrics.gauge('plan_extra_buses', 'Buses beyond the timetable in the plan in force', ['network']);
    this.held = metrics.gauge('plan_held', '1 while a plan waits for approval, unless an operator has paused planning', [
      'network',
    ]);
    this.seconds = metrics.histogram('planning_seconds', 'From the start of a search to its plan', ['network', 'stage']);
    this.failures = metrics.counter('planning_failures_total', 'Attempts to plan that failed', ['network']);
    this.failures.inc(this.labels, 0);
  }

  showInForce(plan: Plan | undefined): void {
    for (const [gauge, value] of [
      [this.restored, plan?.outcome.restored],
      [this.extraBuses, plan?.outcome.extraBuses],
    ] as const) {
      if (value === undefined || plan?.stage === 'withdrawn') gauge.remove(this.labels);
      else gauge.set(this.labels, value);
    }
  }

  showHeld(isHeld: boolean): void {
    this.held.set(this.labels, Number(isHeld));
  }

  searched({ stage, id, outageIds }: Plan, startedAtMs: number): void {
    const seconds = (performance.now() - startedAtMs) / 1000;
    this.seconds.observe({ ...this.labels, stage }, seconds);
    this.logger.info({ ...this.labels, outageIds, planId: id, stage, seconds }, 'Found a plan');
  }

  wentOut({ plan, command }: InForce): Promise<void> {
    const about = { severity: 'info', commandId: command?.id } as const;
    if (plan.stage === 'withdrawn') {
      const cause = command ? `${command.by} withdrew the plan.` : 'The plan is no longer needed, and is withdrawn.';
      const effect = changesBuses(plan)
        ? 'Buses finish the trips under way, then return to their timetable.'
        : 'No bus has to change.';
      return this.notify(plan, { ...about, kind: 'plan-withdrawn', message: `${cause} ${effect}` });
    }
    const news = command
      ? `${command.by} approved the plan.`
      : plan.stage === 'first'
        ? 'A first plan is out.'
        : 'The plan is out.';
    return this.notify(plan, { ...about, kind: 'plan-published', message: `${news} ${plan.summary[0] ?? ''}` });
  }

  awaitsApproval(plan: Plan): Promise<void> {
    return this.notify(plan, {
      kind: 'approval-needed',
      severity: 'warning',
      message: `A plan waits for approval. ${plan.summary[0] ?? ''}`,
    });
  }

  overran(plan: Plan): Promise<void> {
    const message =
      'Planning ran out of time, so this is the best plan so far. Lower planning.search.effort, or raise its deadlineSeconds.';
    return this.notify(plan, { kind: 'planning-overran', severity: 'warning', message });
  }

  /** The operator hears of the first failure of a kind; retries only reach the log. */
  async failed(job: Job, error: Error, isNews: boolean): Promise<void> {
    const outageIds =
      'request' in job ? job.request.outages.map(({ id }) => id) : job.kind === 'withdraw' ? job.plan.outageIds : [];
    this.failures.inc(this.labels);
    this.logger.error({ ...this.labels, outageIds, err: error }, FAILED_TO[job.kind]);
    const message = `${describeFailure(job, error)} Train cancellations and any plan in force stay out, and the planner will try again.`;
    if (isNews) await this.notifier.notify({ ...this.labels, outageIds, kind: 'planning-failed', severity: 'error', message });
  }

  withdrawalWaits(commandId: string): Promise<void> {
    const message = 'The plan stays in the feeds until the planner has loaded the network, and is withdrawn then.';
    return this.notifier.notify({
      ...this.labels,
      commandId,
      occasion: commandId,
      kind: 'planning-failed',
      severity: 'error',
      message,
    });
  }

  couldNotPrepare(cause: string): void {
    this.logger.warn({ ...this.labels, cause }, 'Could not work out the normal network ahead of time');
  }

  refused(commandId: string, message: string): Promise<void> {
    return this.notifier.notify({
      ...this.labels,
      commandId,
      occasion: commandId,
      kind: 'command-refused',
      severity: 'warning',
      message,
    });
  }

  private notify({ id, outageIds, madeAt }: Plan, notice: Omit<Notice, 'network'>): Promise<void> {
    return this.notifier.notify({ ...this.labels, planId: id, outageIds, occasion: madeAt, ...notice });
  }
}
