import type { Block, UnmetLimit } from '#events';
import { broken } from './routes.js';
import { counted, type Check, type Submission } from './submission.js';

function clashIn({ problem: { driving }, roster }: Submission, { duties }: Block): boolean {
  const stop = (feed: string, id: string): number => driving.timetable.findStop(feed, id)!.index;
  return duties.some((duty, i) => {
    const before = duties[i - 1];
    return (
      before &&
      before.end + roster.empty.seconds(stop(before.feed, before.toStopId), stop(duty.feed, duty.fromStopId)) > duty.start
    );
  });
}

/** A scheduled trip's id is unique only within its feed. */
const keyOf = (feed: string, tripId: string, start: number): string => `${feed}/${tripId} ${start}`;

/** Every new or retimed trip has one bus, no cancelled trip has any, and no bus is due in two places. */
export const blocksCanBeRun: Check = (submission) => {
  const { blocks, added, retimed, cancelled } = submission.buses;
  const bookings = new Map<string, number>();
  for (const { feed, tripId, start, kind } of blocks.flatMap(({ duties }) => duties)) {
    const key = kind === 'new' ? tripId : keyOf(feed, tripId, start);
    bookings.set(key, (bookings.get(key) ?? 0) + 1);
  }
  const due = [
    ...added.map(({ id }) => id),
    ...retimed.map(({ feed, tripId, start, delay }) => keyOf(feed, tripId, start + delay)),
  ];
  return [
    ...blocks
      .filter((block) => clashIn(submission, block))
      .map(({ id }) => broken(`${id} cannot get from one trip to the next.`)),
    ...due.filter((key) => bookings.get(key) !== 1).map((key) => broken(`Trip ${key} does not have exactly one bus.`)),
    ...cancelled
      .filter(({ feed, tripId, start }) => bookings.has(keyOf(feed, tripId, start)))
      .map(({ tripId }) => broken(`Cancelled trip ${tripId} has a bus.`)),
  ];
};

/** The buses beyond the timetable's. One operator's idle bus does not make up for another's missing one. */
export function extraBusesOf({ buses, roster }: Pick<Submission, 'buses' | 'roster'>): number {
  const byOperator = roster.fleets.reduce((sum, { scheduled, planned }) => sum + Math.max(0, planned - scheduled), 0);
  return Math.max(byOperator, buses.blocks.length - buses.scheduledBuses);
}

/** Eq. 18 and 19, with the buses counted from the blocks. */
export const fleetIsWithinBudget: Check = (submission): UnmetLimit[] => {
  const over = extraBusesOf(submission) - submission.problem.settings.limits.extraBuses;
  return over > 0
    ? [{ limit: 'fleet', shortfall: over, message: `The blocks need ${counted(over, 'bus', 'buses')} more than there are.` }]
    : [];
};
