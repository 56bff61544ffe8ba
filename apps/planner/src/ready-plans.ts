/** Plans for proposed closures, made ahead so that one click can confirm a closure and publish its buses. */
import type { TrackedOutage } from '#events';
import { asConfirmed } from '#outages';
import { HOUR } from '#time';
import { needsOf } from './closures.js';
import type { State } from './state.js';

const MOST_READY = 3;
/** A ready plan lapses within minutes and is made again, so only closures that start about now have one. */
const SOONEST = 1 * HOUR;
const OLDEST = 2 * HOUR;

/** The state as it would be with an outage's proposal confirmed. */
export function ifConfirmed(state: State, outage: TrackedOutage): State {
  const outages = (state.outages?.outages ?? []).map((each) => (each === outage ? asConfirmed(each) : each));
  return { ...state, needs: needsOf(outages, state.settings) };
}

/** The proposals that call for a ready plan, the newest first. */
export function awaitingConfirmation({ outages, settings, now }: State): TrackedOutage[] {
  const startOf = (outage: TrackedOutage): number => {
    const window = needsOf([asConfirmed(outage)], settings)[0].windows.find(({ until }) => until > now);
    return window ? Math.max(window.from, outage.knownSince) : Infinity;
  };
  return (outages?.outages ?? [])
    .filter(({ proposed }) => proposed)
    .map((outage) => ({ outage, start: startOf(outage) }))
    .filter(({ start }) => start > now - OLDEST && start < now + SOONEST)
    .sort((a, b) => b.start - a.start)
    .slice(0, MOST_READY)
    .map(({ outage }) => outage);
}

export function findProposal({ outages }: State, proposalId: string | undefined): TrackedOutage | undefined {
  return outages?.outages.find(({ proposed }) => proposed !== undefined && proposed.id === proposalId);
}
