import type { Plan } from '#events';
import { assignmentsOf, busKey, endedAt, withoutTrips } from './assignment.js';
import { byBus, type Board } from './board.js';
import { withAssignments } from './strikes.js';

/**
 * The plan as the drivers have accepted it. Each runs the last order that they accepted, even if the plan has moved on, and a
 * driver who has accepted none keeps to the timetable. It is the plan itself once all its orders are accepted.
 */
export function acceptedPart(plan: Plan | null, board: Board): Plan | null {
  if (!plan) return null;
  const planned = new Map(assignmentsOf(plan.buses).flatMap((each) => each.added.map(({ id }) => [id, busKey(each)] as const)));
  const held = [...byBus(board.accepted).values()].map(({ assignment }) => {
    const strike = board.struck.find(({ bus, isAbsent }) => isAbsent && bus === assignment.block.id);
    return strike ? endedAt(assignment, strike.from) : assignment;
  });
  // A trip that has gone to another bus is in two orders until the first driver accepts the change.
  const owners = new Map<string, string>();
  for (const each of held)
    for (const { id } of each.added) if (!owners.has(id) || planned.get(id) === busKey(each)) owners.set(id, busKey(each));
  return withAssignments(
    plan,
    held.map((each) =>
      withoutTrips(each, new Set(each.added.map(({ id }) => id).filter((id) => owners.get(id) !== busKey(each)))),
    ),
  );
}
