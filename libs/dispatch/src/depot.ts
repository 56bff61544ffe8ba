import type { ScheduledRun } from '#schedule';
import { MINUTE, type EpochSeconds } from '#time';
import { evenShare, shuttleBuses, shuttleWorkings, withExtensions, type When } from './additions.js';
import type { Design, Extension, Shuttle } from './design.js';
import type { Driving } from './driving.js';
import type { EmptyRunning } from './empty-running.js';
import { busesOutBy, withinFleet } from './fleet.js';
import { lasting, minus, SLOTS_AVERAGED, smoothed, type Slots } from './slots.js';
import { withinSpeedLimit } from './speed-limit.js';
import { asScheduled, type Working } from './working.js';
import { windowOf } from './workload.js';

/** What one operator has to work with. */
export interface DepotWork {
  readonly design: Design;
  readonly empty: EmptyRunning;
  /** The timetable of its touched lines. */
  readonly scheduled: readonly ScheduledRun[];
  /** The trips of an earlier plan that stand. */
  readonly kept: readonly Working[];
  /** The other trips of those lines, at their new frequency. */
  readonly respaced: readonly Working[];
}

export interface Allowance {
  readonly spareBuses: number;
  /** How many of them are out already, and when the rest can be at their first stop. */
  readonly sparesOut: number;
  readonly sparesFrom: EpochSeconds;
  readonly addedKilometres: boolean;
}

/** The buses that an operator's touched lines need, on the timetable and under the plan. */
export interface Fleet {
  readonly scheduled: number;
  readonly planned: number;
}

export interface Fitted {
  readonly workings: readonly Working[];
  readonly fleet: Fleet;
  /** False where the fleet is too small even with no addition. */
  readonly fits: boolean;
}

/** Shuttles give up buses first, down to this share; then extensions give way too. */
const SHUTTLES_GIVE_WAY_TO = 0.5;
/** Where lines lend more than the design expected, shuttles take up to this much more. */
const SHUTTLES_TAKE_UP_TO = 1.3;
/** The mean number of buses in service may pass the budget by this much, which is less than one trip. */
const IN_SERVICE_TOLERANCE = 0.25;
const KM_PER_BUS_HOUR = 15;
const MOST_ROUNDS = 14;
const FLEET_ROUNDS = 1;
/** A bus may go out this long before the timetable has it out. */
const EARLY_PULL_OUT = 30 * MINUTE;

const total = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);

/** Fits one operator's extensions and shuttles, hour by hour, into the buses that it has. */
export class Depot {
  private readonly extensions: Extension[];
  private readonly shuttles: Shuttle[];
  private readonly scheduledLoad: Float64Array;
  /** Buses in service in each slot, against the timetable's: given up by thinned lines, and wanted by the additions. */
  private readonly freed: Float64Array;
  private readonly forLines: Float64Array;
  private readonly forShuttles: Float64Array;
  private readonly active: Float64Array;

  constructor(
    private readonly driving: Driving,
    private readonly slots: Slots,
    private readonly when: When,
    private readonly work: DepotWork,
  ) {
    this.extensions = work.design.additions.filter((addition) => addition.kind === 'extension');
    this.shuttles = work.design.additions.filter((addition) => addition.kind === 'shuttle');
    this.scheduledLoad = slots.load(work.scheduled.map(windowOf));
    this.active = slots.load(when.spans.map(({ from, until }) => ({ from: Math.max(from, when.notBefore), until })));
    const [bare, full] = [0, 1].map((level) => slots.load(this.lineWorkings(() => level).map(windowOf)));
    const wanted = this.shuttles.reduce((sum, shuttle) => sum + shuttleBuses(driving, shuttle), 0);
    this.freed = smoothed(minus(this.scheduledLoad, bare));
    this.forLines = smoothed(minus(full, bare));
    this.forShuttles = smoothed(this.active).map((share) => share * wanted);
  }

  /** The mean number of spare buses that the design would take. */
  get sparesWanted(): number {
    return Math.max(0, total(this.forLines) + total(this.forShuttles) - total(this.freed)) / Math.max(1, total(this.active));
  }

  /** The buses beyond the timetable's that its standing trips need. */
  get sparesHeld(): number {
    const { empty, scheduled } = this.work;
    return Math.max(0, this.standingBuses() - busesOutBy(empty, scheduled.map(asScheduled))(Infinity));
  }

  /** All its trips, with as much of the design as the allowance covers. */
  fit(allowance: Allowance): Fitted {
    const { slots, work } = this;
    const out = Math.min(allowance.sparesOut, allowance.spareBuses);
    const spares = slots
      .load([{ from: allowance.sparesFrom, until: Infinity }])
      .map((share) => out + share * (allowance.spareBuses - out));
    const sparesAtWork = smoothed(spares.map((buses, slot) => buses * this.active[slot]));
    const stretch = total(this.freed) > 0 ? SHUTTLES_TAKE_UP_TO : 1;
    const room = this.freed.map((freed, slot) =>
      Math.max(0, Math.min(freed + sparesAtWork[slot], this.forLines[slot] + stretch * this.forShuttles[slot])),
    );
    const timetabled = busesOutBy(work.empty, work.scheduled.map(asScheduled));
    // Buses that the plan in force has out were within the timetable's when it was made, though its peak may have passed.
    const alreadyOut = this.standingBuses() - out;
    const ownedAt = (time: EpochSeconds): number => Math.max(alreadyOut, timetabled(time + EARLY_PULL_OUT));
    const fleetAt = (time: EpochSeconds): number => ownedAt(time) + (time >= allowance.sparesFrom ? allowance.spareBuses : out);

    for (let round = 0; ; round++) {
      const wanted = this.withinHours(room, spares, allowance).map((working) => withinSpeedLimit(this.driving, working));
      const { workings, buses } = withinFleet(work.empty, wanted, fleetAt);
      // Trips that lack a bus all day leave gaps. A slightly longer headway serves better, so the additions are asked for less.
      const missing = lasting(minus(slots.load(wanted.map(windowOf)), slots.load(workings.map(windowOf))));
      if (round === FLEET_ROUNDS || missing.every((load) => load < IN_SERVICE_TOLERANCE)) {
        return { workings, fleet: { scheduled: ownedAt(Infinity), planned: buses }, fits: buses <= fleetAt(Infinity) };
      }
      missing.forEach((load, slot) => (room[slot] = Math.max(0, room[slot] - load)));
    }
  }

  /** The buses of the trips that can no longer change. None where no earlier plan has a trip among them. */
  private standingBuses(): number {
    const { empty, kept, respaced } = this.work;
    const standing = [...kept, ...respaced].filter(({ start }) => start < this.when.notBefore);
    return kept.length ? busesOutBy(empty, standing)(Infinity) : 0;
  }

  /** Lowers `room` until the trips keep within the drivers' hours and the kilometres. */
  private withinHours(room: Float64Array, spares: Float64Array, allowance: Allowance): Working[] {
    for (let round = 0; ; round++) {
      const workings = this.workings(room);
      const over = this.overrun(workings, spares, allowance);
      if (!over.some((buses, slot) => buses > 0 && room[slot] > 0)) return workings;
      // The steps grow, so that a stubborn overrun ends with the additions gone from its hours.
      const step = round < MOST_ROUNDS ? 0.6 + round / 4 : Infinity;
      over.forEach((buses, slot) => void (buses > 0 && (room[slot] = Math.max(0, room[slot] - buses * step))));
    }
  }

  private workings(room: Float64Array): Working[] {
    const lineLevel = room.map((buses, slot) => {
      const needed = this.forLines[slot] + SHUTTLES_GIVE_WAY_TO * this.forShuttles[slot];
      return buses > needed ? 1 : buses / (needed || 1);
    });
    const shuttleLevel = room.map(
      (buses, slot) => Math.max(0, buses - lineLevel[slot] * this.forLines[slot]) / (this.forShuttles[slot] || 1),
    );
    return [
      ...this.lineWorkings((time) => lineLevel[this.slots.at(time)]),
      ...this.shuttles.flatMap((shuttle) =>
        shuttleWorkings(this.driving, shuttle, this.when, (time) => shuttleLevel[this.slots.at(time)], this.work.kept),
      ),
    ];
  }

  private lineWorkings(level: (time: EpochSeconds) => number): Working[] {
    const takes = evenShare();
    const running = this.work.respaced.filter((working) => !working.copyOf || takes(level(working.start)));
    return [...this.work.kept, ...withExtensions(this.driving, running, this.extensions, this.when, level)];
  }

  /** The buses to take from the additions in each slot, to keep within the drivers' hours and the kilometres. */
  private overrun(workings: readonly Working[], spares: Float64Array, allowance: Allowance): Float64Array {
    const { slots, driving } = this;
    const over = new Float64Array(slots.count);
    const raise = (from: number, until: number, buses: number): void => {
      for (let slot = Math.max(0, from); slot < Math.min(until, slots.count); slot++) over[slot] = Math.max(over[slot], buses);
    };
    const half = SLOTS_AVERAGED / 2;
    smoothed(minus(minus(slots.load(workings.map(windowOf)), this.scheduledLoad), spares)).forEach((buses, slot) => {
      if (buses > IN_SERVICE_TOLERANCE) raise(slot - half, slot + half, buses);
    });
    if (!allowance.addedKilometres) {
      smoothed(minus(slots.kmPerHour(driving, workings), slots.kmPerHour(driving, this.work.scheduled))).forEach((km, slot) => {
        if (km > 1e-6) raise(slot - half, slot + half, Math.max(IN_SERVICE_TOLERANCE, km / KM_PER_BUS_HOUR));
      });
    }
    return over;
  }
}
