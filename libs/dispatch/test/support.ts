import { answered, callListFor, EMPTY_BOARD, following, namesOf, ordersOn, type Board } from '#dispatch';
import type { Plan } from '#events';
import { at, DATE, FEED, network, ZONE } from '#testing/timetable';
import { formatLocal } from '#time';
import { newTrip, planOf, runRef } from '../../publishing/test/support.js';

export const clockOf = (time: number) => formatLocal(time, ZONE, 'HH:mm');
export const townIn = (language: string) => network('rail R every 10: A 0, B 4\nbus 1 every 10: X 0, Y 15', {}, { language });
export const timetable = await townIn('en');

/** Block `bN` leaves X at N times ten past each hour from 07:00, and Y half an hour later. */
function usualRuns(bus: string) {
  const minutes = 10 * Number(bus.slice(1));
  return Array.from({ length: bus.startsWith('spare') ? 0 : 14 }, (_, i) =>
    runRef(timetable, `1-${i % 2}-${clockOf(at('07:00') + 60 * (minutes + 30 * i)).replace(':', '')}`),
  );
}

/** A bus on the shuttle between A and B: trips of 15 minutes, every 20, with 5 minutes of deadhead at either end. */
export function onShuttle(bus: string, from: string, trips: number) {
  const added = Array.from({ length: trips }, (_, i) => {
    const [leaves, arrives] = [0, 900].map((offset) => clockOf(at(from) + 1200 * i + offset));
    const calls = i % 2 ? `B ${leaves}, A ${arrives}` : `A ${leaves}, B ${arrives}`;
    return newTrip(calls, '1', calls, { measureIds: ['shuttle'] });
  });
  const runs = usualRuns(bus);
  const [leaves, isBack] = [at(from) - 300, added.at(-1)!.calls[1].arrival + 300];
  const scheduled = (run, deadhead: number) => {
    const [fromStopId, toStopId] = run.tripId.startsWith('1-0') ? 'XY' : 'YX';
    return { ...run, kind: 'scheduled', fromStopId, toStopId, deadhead };
  };
  const duties = [
    ...runs
      .filter(({ end }) => end <= leaves)
      .slice(-1)
      .map((run) => scheduled(run, 0)),
    ...added.map(({ id, calls: [first, last] }, i) => ({
      ...{ kind: 'new', feed: FEED, routeId: '1', tripId: id, fromStopId: first.stopId, toStopId: last.stopId },
      ...{ start: first.departure, end: last.arrival, deadhead: i === 0 && runs.length > 0 ? 300 : 0 },
    })),
    ...runs
      .filter(({ start }) => start >= isBack)
      .slice(0, 1)
      .map((run) => scheduled(run, 300)),
  ];
  const usual = runs.length > 0 ? { feed: FEED, serviceDate: DATE, trips: runs } : { feed: '', serviceDate: '', trips: [] };
  const block = { id: bus, operator: `${FEED}:${timetable.routes[1].agencyId}`, duties, usual };
  return { block, added, cancelled: runs.filter(({ start, end }) => end > leaves && start < isBack) };
}

let plansMade = 0;

export function planWith(buses: ReturnType<typeof onShuttle>[], more: Partial<Plan> = {}): Plan {
  const [added, cancelled] = [buses.flatMap((bus) => bus.added), buses.flatMap((bus) => bus.cancelled)];
  return planOf({ blocks: buses.map(({ block }) => block), added, cancelled }, { id: `plan-${plansMade++}`, ...more });
}

/** A board, with the plan in force and the time. */
export class Dispatcher {
  board: Board = EMPTY_BOARD;
  plan: Plan | null = null;
  now = at('08:00');
  live;
  waitsForAcceptance = false;

  constructor(private readonly names = namesOf(timetable)) {}

  get orders() {
    return ordersOn(this.board);
  }

  get open() {
    return this.orders.filter(({ status }) => status === 'open');
  }

  follow(plan = this.plan, now = this.now) {
    [this.plan, this.now] = [plan, now];
    const { names, live, waitsForAcceptance } = this;
    this.board = following(this.board, plan, { names, now, calloutSeconds: 900, live, waitsForAcceptance });
    return this;
  }

  preview(plan: Plan) {
    return callListFor(this.board, plan, { names: this.names, now: this.now, calloutSeconds: 900 });
  }

  /** Answers a bus's order, or an order by its id. Gives the reason if the answer is not taken. */
  answer(which: string, answer: 'accepted' | 'refused' = 'accepted') {
    const orderId = this.orders.find(({ bus }) => bus === which)?.id ?? which;
    const result = answered(this.board, { orderId, answer, by: 'desk', at: this.now });
    if (typeof result === 'string') return result;
    this.board = result;
    this.follow();
  }

  acceptAll() {
    for (const { id } of this.open) this.answer(id);
    return this;
  }
}
