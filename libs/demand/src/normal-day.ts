import { LONGEST_JOURNEY, type Loading, type Party } from '#accessibility';
import type { Run } from '#schedule';
import type { DemandRequest } from './model.js';

/** The runs that the riders of a window may take when nothing is closed. */
export class NormalDay {
  readonly runs: readonly Run[];
  /** By route. */
  readonly capacities: readonly number[];
  private readonly smallestBus: number;

  constructor(private readonly request: DemandRequest) {
    const { network, window, capacityOf } = request;
    const { routes } = network.timetable;
    this.runs = network.timetable.runsDuring({ from: window.from, until: window.until + LONGEST_JOURNEY });
    this.capacities = routes.map((route) => capacityOf(route));
    this.smallestBus = routes.reduce(
      (least, { mode, index }) => (mode === 'bus' ? Math.min(least, this.capacities[index]) : least),
      Infinity,
    );
  }

  /** With room for everyone. */
  route(parties: readonly Party[]): Loading {
    return this.request.loader.load(this.runs, parties, () => Infinity);
  }

  /** Riders of a closed route count as if on half a bus, because it is they whom a plan must fit onto buses. */
  smallestVehicle({ legs }: Loading, party: number): number {
    let smallest = Number.MAX_SAFE_INTEGER;
    for (let leg = legs.starts[party]; leg < legs.starts[party + 1]; leg++) {
      const { route } = this.runs[legs.run[leg]].pattern;
      smallest = Math.min(
        smallest,
        this.capacities[route],
        this.request.closedRoutes?.has(route) ? this.smallestBus / 2 : Infinity,
      );
    }
    return smallest;
  }
}
