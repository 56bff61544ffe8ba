import type { Plan } from '#events';
import { loadTimetable } from '#schedule';
import type { System } from '#system';
import { formatLocal, type EpochSeconds, type Seconds } from '#time';
import { SimulatedFleet, type WrittenTown } from '#town';

const REPORT_EVERY: Seconds = 5;

/** Plays the agency's producer: the town's buses follow each plan, and their positions go to the `vehicles` topic. */
export async function startBuses(system: System, network: string, town: WrittenTown): Promise<SimulatedFleet> {
  const fleet = new SimulatedFleet(await loadTimetable(town.inputs.gtfs));
  system.observe('plans', ({ plan }) => fleet.follow(plan));
  const report = (): Promise<void> => system.publish('vehicles', network, fleet.feedAt(system.clock.now()));
  await report();
  // A report fails only once the log has closed.
  const stop = system.clock.every(REPORT_EVERY, () => void report().catch(stop));
  return fleet;
}

/** Has the driver whose added trip comes first keep to the timetable instead, and says so. */
export function sendAstray(fleet: SimulatedFleet, { buses, timeZone }: Plan, now: EpochSeconds): string {
  const firstTrips = buses.blocks
    .filter(({ usual }) => usual && usual.trips.length > 0)
    .flatMap(({ id, duties }) =>
      duties.filter(({ kind, end }) => kind === 'new' && end > now).map(({ end, start }) => ({ id, start, end })),
    );
  const first = firstTrips.sort((a, b) => a.end - b.end).at(0);
  if (!first) return 'The plan takes no bus from its block, so none can fail to turn up.';
  fleet.failToTurnUp(first.id);
  return `The bus on block ${first.id} will ignore its order for the ${formatLocal(first.start, timeZone, 'HH:mm')} trip. The console tells you once that is clear.`;
}
