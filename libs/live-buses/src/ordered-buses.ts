import { z } from 'zod';
import type { BusPosition, OrderedTrip } from '#events';
import type { EpochSeconds, Seconds } from '#time';
import type { Identity } from './identity.js';
import type { OrderedBlock } from './ordered-blocks.js';
import { OrderedBus } from './ordered-bus.js';
import { isFresh } from './positions.js';
import { findVehicle, type Fleet } from './vehicle-on-block.js';

/** Live times move in steps, so that the feeds do not change with every report. */
const DELAY_STEP: Seconds = 30;

const memoSchema = z.object({
  /** By the key of the block. */
  vehicles: z.record(z.string(), z.object({ key: z.string(), id: z.string(), label: z.string().optional() })),
  astray: z.array(z.string()),
});
type Memo = z.infer<typeof memoSchema>;

/** A trip is astray with one bus. Another that is given the same trip starts afresh. */
const astrayKey = (block: OrderedBlock, tripId: string): string => `${block.key} ${tripId}`;
const toMetre = (degrees: number): number => +degrees.toFixed(5);

/** The buses of the plan in force. */
export class OrderedBuses {
  private blocks: readonly OrderedBlock[] = [];
  private readonly buses: Map<string, OrderedBus>;
  private astray: Set<string>;

  /** A bus that has left its block names no trip, so only the `memo` of an earlier process can say which it is. */
  constructor(memo: unknown) {
    const { vehicles = {}, astray = [] } = memoSchema.safeParse(memo).data ?? {};
    this.buses = new Map(Object.entries(vehicles).map(([block, vehicle]) => [block, new OrderedBus(vehicle)]));
    this.astray = new Set(astray);
  }

  get memo(): Memo | undefined {
    const vehicles = [...this.buses].map(
      ([
        block,
        {
          vehicle: { key, id, label },
        },
      ]) => [block, { key, id, label }] as const,
    );
    return vehicles.length > 0 ? { vehicles: Object.fromEntries(vehicles), astray: [...this.astray] } : undefined;
  }

  follow(blocks: readonly OrderedBlock[]): void {
    this.blocks = blocks;
    const keys = new Set(blocks.map(({ key }) => key));
    for (const key of this.buses.keys()) if (!keys.has(key)) this.buses.delete(key);
    const trips = blocks.flatMap((block) => block.legs.map(({ tripId }) => astrayKey(block, tripId)));
    this.astray = new Set(trips.filter((key) => this.astray.has(key)));
  }

  update(
    fleet: Fleet,
    numberOf: (vehicle: Identity) => string,
    now: EpochSeconds,
  ): { ordered: OrderedTrip[]; positions: BusPosition[] } {
    const [ordered, positions]: [OrderedTrip[], BusPosition[]] = [[], []];
    for (const block of this.blocks) {
      const bus = this.findBus(block, fleet, now);
      if (!bus) continue;
      const sighting = fleet.sightings.get(bus.vehicle.key);
      const isAstray = (tripId: string): boolean => this.astray.has(astrayKey(block, tripId));
      const owed = (): OrderedBlock['legs'] => block.legs.filter(({ tripId }) => !isAstray(tripId));
      const lost = sighting && bus.hear(owed(), sighting);
      if (lost) this.astray.add(astrayKey(block, lost.tripId));

      const [legs, vehicle] = [owed(), numberOf(bus.vehicle)];
      const delays = bus.delays(legs, sighting, fleet.trips, now);
      for (const leg of block.legs.filter(({ isAdded }) => isAdded)) {
        const trip = { bus: block.id, tripId: leg.tripId, vehicle, vehicleId: bus.vehicle.id };
        const delay = delays.get(leg);
        if (isAstray(leg.tripId)) ordered.push({ ...trip, isAstray: true });
        else if (delay !== undefined) ordered.push({ ...trip, delay: Math.floor(delay / DELAY_STEP) * DELAY_STEP });
        else if (leg.course.end > now && !bus.isPast(legs, leg)) ordered.push(trip);
      }
      if (!sighting?.point || !isFresh(sighting, now)) continue;
      positions.push({
        bus: block.id,
        vehicle,
        lat: toMetre(sighting.point.lat),
        lon: toMetre(sighting.point.lon),
        at: sighting.at,
      });
    }
    return { ordered, positions };
  }

  private findBus(block: OrderedBlock, fleet: Fleet, now: EpochSeconds): OrderedBus | undefined {
    const known = this.buses.get(block.key);
    const vehicle = findVehicle(block, known?.vehicle, fleet, now);
    if (!vehicle) this.buses.delete(block.key);
    else if (vehicle.key !== known?.vehicle.key) this.buses.set(block.key, new OrderedBus(vehicle));
    return this.buses.get(block.key);
  }
}
