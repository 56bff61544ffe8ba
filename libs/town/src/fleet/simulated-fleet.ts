import { Vehicles } from '#blocking';
import { entryOf } from '#collections';
import type { Block, Plan } from '#events';
import { encodeEntity, encodeHeader, type FeedEntity } from '#realtime';
import type { ScheduledRun, Timetable } from '#schedule';
import { HOUR, MINUTE, type EpochSeconds, type Seconds } from '#time';
import { Random } from '../random.js';
import { arrivalOf, placeBetween, placeOn, startOf, type Drive } from './drive.js';
import { Drives } from './drives.js';

const FIRST_NUMBER = 1001;
/** A bus reports from this long before its first trip until this long after its last. */
const SIGN_ON: Seconds = 5 * MINUTE;
/** Each bus runs late by its own mean, and swings about that. */
const LATENESS = { least: 30, most: 100, swing: 25, period: 40 * MINUTE };

interface Bus {
  readonly number: string;
  readonly lateness: Seconds;
  readonly usual: readonly ScheduledRun[];
  drives?: readonly Drive[];
}

const keyOf = (feed: string, serviceDate: string, name: string): string => `${feed} ${serviceDate} ${name}`;
const keyOfBlock = ({ id, usual }: Block): string => keyOf(usual?.feed ?? '', usual?.serviceDate ?? '', id);

/** Made-up buses that drive a timetable and a plan's orders, a little late, and report as an agency's do. It needs no ticking. */
export class SimulatedFleet {
  private readonly vehicles: Vehicles;
  private readonly drives: Drives;
  private readonly buses = new Map<string, Bus>();
  private readonly random = new Random(1);
  private readonly straying = new Set<string>();
  private orders = new Map<string, Block>();
  private plan: Plan | null = null;
  private loadedAt: EpochSeconds = -Infinity;

  constructor(timetable: Timetable) {
    this.vehicles = new Vehicles(timetable);
    this.drives = new Drives(timetable);
  }

  /** The drivers carry out the orders of this plan from now on. */
  follow(plan: Plan | null): void {
    const before = this.orders;
    this.plan = plan;
    this.orders = new Map(plan?.buses.blocks.map((block) => [keyOfBlock(block), block]));
    for (const [key, { usual }] of this.orders) if (usual?.trips.length === 0) this.busAt(key, []);
    for (const [key, bus] of this.buses) if (before.has(key) || this.orders.has(key)) bus.drives = undefined;
  }

  /** The driver of this block hears no order, and keeps to the timetable. */
  failToTurnUp(blockId: string): void {
    this.straying.add(blockId);
    this.follow(this.plan);
  }

  /** A full feed of VehiclePositions, as protobuf. */
  feedAt(now: EpochSeconds): Buffer {
    return Buffer.concat([encodeHeader(now), ...this.reportsAt(now).map(encodeEntity)]);
  }

  reportsAt(now: EpochSeconds): FeedEntity[] {
    if (Math.abs(now - this.loadedAt) >= HOUR) {
      this.loadedAt = now;
      for (const { feed, serviceDate, name, trips } of this.vehicles.during({ from: now - HOUR, until: now + 2 * HOUR }))
        this.busAt(keyOf(feed, serviceDate, name), trips);
    }
    return [...this.buses].flatMap(([key, bus]) => reportOf(bus, (bus.drives ??= this.drivesOf(key, bus)), now) ?? []);
  }

  private busAt(key: string, usual: readonly ScheduledRun[]): Bus {
    const number = String(FIRST_NUMBER + this.buses.size);
    return entryOf(this.buses, key, () => ({ number, usual, lateness: this.random.between(LATENESS.least, LATENESS.most) }));
  }

  private drivesOf(key: string, { usual }: Bus): Drive[] {
    const block = this.orders.get(key);
    if (block && !this.straying.has(block.id)) return this.drives.ordered(block, usual, this.plan!.buses);
    return usual.map((run) => this.drives.scheduled(run));
  }
}

function reportOf({ number, lateness }: Bus, drives: readonly Drive[], now: EpochSeconds): FeedEntity | undefined {
  const time = now - lateness - LATENESS.swing * Math.sin((2 * Math.PI * now) / LATENESS.period + lateness);
  const next = drives.findIndex(
    (drive) => arrivalOf(drive) + SIGN_ON > time && (arrivalOf(drive) >= time || drive === drives.at(-1)),
  );
  if (next < 0 || time < startOf(drives[0]) - SIGN_ON) return undefined;
  const drive = drives[next];
  const { lat, lon } = next > 0 && time < startOf(drive) ? placeBetween(drives[next - 1], drive, time) : placeOn(drive, time);
  const trip = time >= startOf(drive) - SIGN_ON ? drive.trip : undefined;
  const id = `vehicle-${number}`;
  return { id, vehicle: { trip, vehicle: { id, label: number }, position: { latitude: lat, longitude: lon }, timestamp: now } };
}
