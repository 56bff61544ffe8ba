import type { ProposalsEvent } from '#events';
import { nextClosedTime } from './closures.js';
import type { Job } from './decide.js';
import { changesBuses } from './plan-times.js';
import { hasSameClosures } from './questions.js';
import type { State } from './state.js';

export type Status = Pick<ProposalsEvent, 'status' | 'detail' | 'isPlanOutdated'>;

export function statusOf(state: State, running: Job | undefined, failure: string | undefined): Status {
  const question = state.inForce?.question;
  return {
    ...activityOf(state, running, failure),
    ...(question && !hasSameClosures(state, question) && { isPlanOutdated: true }),
  };
}

function activityOf(state: State, running: Job | undefined, failure: string | undefined): Status {
  const { needs, now, proposals, inForce, settings, outages } = state;
  if (failure) return { status: 'failed', detail: failure };
  if (proposals.pausedBy) return { status: 'paused' };
  const hasNeed = nextClosedTime(needs, now) < Infinity;
  if (running?.kind === 'publish' || running?.kind === 'hold' || (running?.kind === 'load' && hasNeed))
    return { status: 'planning' };
  if (inForce && inForce.plan.stage !== 'withdrawn' && !changesBuses(inForce.plan))
    return { status: 'idle', detail: inForce.plan.summary[0] };
  if (hasNeed || !outages?.outages.length) return { status: 'idle' };
  return {
    status: 'idle',
    detail: `No bus is moved: no outage of known extent lasts ${settings.shortestOutageMinutes} minutes or more.`,
  };
}
