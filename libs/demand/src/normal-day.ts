import { LONGEST_JOURNEY, type Loading, type Party } from '#accessibility';
import type { Run } from '#schedule';
import type { DemandRequest, Flow } from './model.js';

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

  vehiclesOf(
    { legs }: Loading,
    party: number,
    closedRoutes: DemandRequest['closedRoutes'],
  ): Pick<Flow, 'smallestVehicle' | 'isDisplaced'> {
    const routes = [...legs.run.subarray(legs.starts[party], legs.starts[party + 1])].map((run) => this.runs[run].pattern.route);
    const isDisplaced = routes.some((route) => closedRoutes?.has(route));
    const capacities = routes.map((route) => this.capacities[route]);
    return {
      smallestVehicle: Math.min(Number.MAX_SAFE_INTEGER, ...capacities, isDisplaced ? this.smallestBus : Infinity),
      isDisplaced,
    };
  }
}
