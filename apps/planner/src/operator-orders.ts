import { isDeepStrictEqual } from 'node:util';
import { SHORT_ABSENCE } from '#outages';
import { nextClosedTime } from './closures.js';
import type { Proposals, State } from './state.js';

/** An operator's limits and pause last while something is closed without a break, and outlast a short absence of its alert. */
export function withOrdersUpToDate({ needs, now, proposals }: State): Proposals {
  const { orderedFrom, orderedFor = [], setAside, overrides, pausedBy } = proposals;
  const from = Math.max(now, orderedFrom ?? now);
  const closed = needs.filter((need) => nextClosedTime([need], from) === from).map(({ outage }) => outage.id);
  if (orderedFrom !== undefined) {
    if (closed.length > 0) return isDeepStrictEqual(closed, orderedFor) ? proposals : { ...proposals, orderedFor: closed };
    const aside = { outageIds: orderedFor, overrides, pausedBy, until: now + SHORT_ABSENCE };
    return { ...proposals, orderedFrom: undefined, orderedFor: undefined, pausedBy: undefined, overrides: {}, setAside: aside };
  }
  if (!setAside) return proposals;
  if (now > setAside.until) return { ...proposals, setAside: undefined };
  if (!closed.some((id) => setAside.outageIds.includes(id))) return proposals;
  const restored = { overrides: setAside.overrides, pausedBy: setAside.pausedBy };
  return { ...proposals, ...restored, orderedFrom: now, orderedFor: closed, setAside: undefined };
}
