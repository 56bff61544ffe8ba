import { entryOf } from '#collections';
import type { BlockTrip, Order } from '#events';
import { HOUR, MINUTE, type EpochSeconds } from '#time';
import { isRetiming, isSpare, missedIn, type Assignment } from './assignment.js';
import { lineName, stopName, type Names } from './names.js';
import { WORDINGS, type Language, type Wording } from './wording/index.js';

/** No more than this can be taken in over the radio. */
const MOST_SPOKEN_STEPS = 3;
/** An order for later than this names its day. */
const SAME_DAY = 12 * HOUR;

const clocks = new Map<string, Intl.DateTimeFormat>();

/** That of the bus's feed, or else of the first feed with buses. */
export function languageFor({ feeds }: Names, assignment?: Assignment): Language {
  const own = feeds.get(assignment?.block.duties.at(0)?.feed ?? assignment?.block.usual?.feed ?? '');
  return (own ?? [...feeds.values()].find(({ lines }) => lines.size > 0))?.language ?? 'en';
}

/** Puts an assignment into the words of its driver's language. */
export class Steps {
  private readonly words: Wording;
  private readonly trips: readonly BlockTrip[];

  constructor(
    private readonly names: Names,
    private readonly assignment: Assignment,
  ) {
    this.words = WORDINGS[languageFor(names, assignment)];
    this.trips = assignment.block.duties;
  }

  /** The whole assignment, a sentence a step. */
  written(): string[] {
    return this.clauses('new', -Infinity, -Infinity).map((clause) => `${capitalised(clause)}.`);
  }

  /** One sentence for all that the driver does from a time on. */
  spoken(kind: Order['kind'], from: EpochSeconds, now: EpochSeconds): string {
    const { words, names, assignment } = this;
    const clauses = this.clauses(kind, Math.max(from, now), now);
    const said = clauses.length > MOST_SPOKEN_STEPS ? [...clauses.slice(0, MOST_SPOKEN_STEPS - 1), words.asPrinted] : clauses;
    const format = { weekday: 'long', day: 'numeric', month: 'long', timeZone: names.timeZone } as const;
    const day =
      from - now > SAME_DAY ? `${new Date(from * 1000).toLocaleDateString(languageFor(names, assignment), format)}, ` : '';
    const opening = { new: '', change: words.change, 'stand-down': words.standDown }[kind];
    return `${capitalised(`${opening}${day}${said.join(words.then)}`)}.`;
  }

  private clauses(kind: Order['kind'], from: EpochSeconds, now: EpochSeconds): string[] {
    const { trips, words } = this;
    const first = trips.filter(({ start }) => start < from).length;
    const clauses: string[] = [];
    let lead: BlockTrip | undefined;
    for (let i = first; i <= trips.length; i = this.endOfJob(i)) {
      const carriesOn = kind !== 'new' && i === first && this.isSameJob(i - 1, i);
      const own = this.clausesAt(i, from, carriesOn);
      if (own.length === 0 && i === first && kind !== 'new')
        own.push(isSpare(this.assignment.block) ? words.pullIn : words.usual);
      const staysPut = trips.at(i)?.kind !== 'scheduled' && trips.at(i)?.deadhead === 0;
      if (own.length > 0 && clauses.length === 0 && !carriesOn && !staysPut) lead = trips[i - 1];
      clauses.push(...own);
    }
    if (clauses.length === 0) return [words.usual];
    // A driver who has accepted nothing is not on a new trip, whatever the plan says.
    if (lead && lead.end >= now && (kind !== 'new' || lead.kind !== 'new'))
      clauses[0] = words.after(this.stop(lead, 'toStopId'), this.clock(lead.end), clauses[0]);
    return clauses;
  }

  /** What must be said of the trip at a position, or of the end of the day after the last. */
  private clausesAt(i: number, from: EpochSeconds, carriesOn: boolean): string[] {
    const { trips, words, assignment } = this;
    const [before, trip] = [trips[i - 1] as BlockTrip | undefined, trips.at(i)];
    if (this.isAdded(trip)) return [this.job(i, carriesOn)];
    const wasAway = this.isAdded(before);
    const missed = missedIn(assignment)
      .filter(
        ({ start }) => !wasAway && start >= from && start > (before?.start ?? -Infinity) && start < (trip?.start ?? Infinity),
      )
      .map(({ start }) => this.clock(start));
    const skips =
      missed.length === 0 ? [] : [missed.length === 1 ? words.skip(missed[0]) : words.skipAll(missed[0], missed.at(-1)!)];
    if (!trip) return wasAway ? [words.pullIn] : skips;
    if (trip.kind === 'new') return [...skips, this.job(i, carriesOn)];
    const [stop, time] = [this.stop(trip, 'fromStopId'), this.clock(trip.start)];
    if (wasAway || skips.length > 0 || trip.deadhead > 0) return [...skips, words.rejoin(this.line(trip), stop, time)];
    const usual = this.clock(assignment.retimed.find((run) => isRetiming(run, trip))?.start ?? trip.start);
    return usual === time ? [] : [words.retime(stop, time, usual)];
  }

  /** New trips that follow one another on one shuttle or one extension. */
  private job(i: number, carriesOn: boolean): string {
    const { words, assignment } = this;
    const job = this.trips.slice(i, this.endOfJob(i));
    const [first, last] = [job[0], job[job.length - 1]];
    const [line, from, to] = [this.line(first), this.stop(first, 'fromStopId'), this.stop(first, 'toStopId')];
    const [time, until] = [this.clock(first.start), this.clock(last.end)];
    if (carriesOn) return words.carryOn(line, from, time, until);
    const leave = first.deadhead >= MINUTE ? words.runEmpty(from, time) : words.leave(from, time);
    const replaced = assignment.cancelled.find(({ replacedBy }) => replacedBy === first.tripId);
    if (replaced) {
      const runsOn = replaced.start === first.start;
      const clause = runsOn ? words.extend(line, from, time, to) : words.oneTrip(leave, line, to);
      return job.length > 1 ? words.turnAt(clause, runsOn ? to : from, until) : clause;
    }
    if (job.length === 1) return words.oneTrip(leave, line, to);
    // A bus may join a shuttle part of the way along, so only its next trip is sure to show both ends.
    const [near, far] = [this.stop(job[1], 'fromStopId'), this.stop(job[1], 'toStopId')];
    return far === from
      ? words.shuttle(leave, line, to, until)
      : words.joinShuttle(leave, line, to, far === to ? near : far, until);
  }

  private endOfJob(i: number): number {
    return this.isSameJob(i, i + 1) ? this.endOfJob(i + 1) : i + 1;
  }

  private isSameJob(i: number, j: number): boolean {
    const [a, b] = [i, j].map((position) => this.assignment.added.find(({ id }) => id === this.trips[position]?.tripId));
    if (!a || !b || a.routeId !== b.routeId || this.isAdded(this.trips[i]) !== this.isAdded(this.trips[j])) return false;
    return a.measureIds.length + b.measureIds.length === 0 || a.measureIds.some((id) => b.measureIds.includes(id));
  }

  /** Whether it is new, and no longer version of one of the bus's own trips. */
  private isAdded(trip: BlockTrip | undefined): boolean {
    return trip?.kind === 'new' && !this.assignment.cancelled.some(({ replacedBy }) => replacedBy === trip.tripId);
  }

  private stop(trip: BlockTrip, end: 'fromStopId' | 'toStopId'): string {
    return stopName(this.names, trip.feed, trip[end]);
  }

  private line({ feed, routeId }: BlockTrip): string {
    return lineName(this.names, feed, routeId);
  }

  private clock(time: EpochSeconds): string {
    const { timeZone } = this.names;
    return entryOf(clocks, timeZone, () => new Intl.DateTimeFormat('en-GB', { timeStyle: 'short', timeZone })).format(
      time * 1000,
    );
  }
}

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);
