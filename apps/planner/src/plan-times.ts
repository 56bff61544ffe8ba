import { LAST_CALL } from '#dispatch';
import type { Plan } from '#events';
import { MINUTE, type EpochSeconds } from '#time';

/** When each changed trip leaves, by a text that tells the change from any other. */
function departuresOf(plan: Plan | null): Map<string, EpochSeconds> {
  if (!plan) return new Map();
  const { added, cancelled, retimed } = plan.buses;
  return new Map([
    ...added.map(({ id, calls }) => [id, calls[0].departure] as const),
    ...cancelled.map(({ feed, tripId, start }) => [`${feed} ${tripId} ${start} cancelled`, start] as const),
    ...retimed.map(
      ({ feed, tripId, start, delay }) => [`${feed} ${tripId} ${start} ${delay}`, Math.min(start, start + delay)] as const,
    ),
  ]);
}

const earliest = (times: Iterable<EpochSeconds>): EpochSeconds => [...times].reduce((a, b) => Math.min(a, b), Infinity);

export function changesBuses(plan: Plan | null): boolean {
  return departuresOf(plan).size > 0;
}

export function firstDeparture(plan: Plan): EpochSeconds {
  return earliest(departuresOf(plan).values());
}

/** Until when a plan can take the place of the one in force: after that, a bus that it would change has as good as left. */
export function lastMomentFor(plan: Plan, inForce: Plan | null): EpochSeconds {
  const [next, present] = [departuresOf(plan), departuresOf(inForce)];
  const differing = [...[...next].filter(([trip]) => !present.has(trip)), ...[...present].filter(([trip]) => !next.has(trip))];
  const first = earliest(differing.map(([, departure]) => departure).filter((departure) => departure >= plan.madeAt));
  return Math.max(plan.madeAt + MINUTE, Math.min(first - LAST_CALL, plan.window.until));
}
