import type { Loading } from '#accessibility';
import type { Run } from '#schedule';
import type { Link, Supply } from './supply.js';

/** Agencies add trips before a line's busiest link is fuller than this, on the mean of the peak. */
const FULLEST = 0.6;

/** Journeys that were routed on a normal day, each standing for some riders. */
export class Sample {
  /** The links of journey j lie from `starts[j]` up to `starts[j + 1]`. */
  private readonly starts: Uint32Array;
  private readonly links: Link[] = [];

  constructor(
    readonly riders: Float64Array,
    { legs }: Loading,
    runs: readonly Run[],
    private readonly supply: Supply,
  ) {
    this.starts = new Uint32Array(riders.length + 1);
    for (let journey = 0; journey < riders.length; journey++) {
      for (let leg = legs.starts[journey]; leg < legs.starts[journey + 1]; leg++) {
        const links = supply.linksOf(runs[legs.run[leg]].pattern);
        for (let hop = legs.board[leg]; hop < legs.alight[leg]; hop++) this.links.push(links[hop]);
      }
      this.starts[journey + 1] = this.links.length;
    }
  }

  /** By link. */
  loads(): Float64Array {
    const loads = new Float64Array(this.supply.links.length);
    this.riders.forEach((riders, journey) => {
      for (let at = this.starts[journey]; at < this.starts[journey + 1]; at++) loads[this.links[at].index] += riders;
    });
    return loads;
  }

  /** Scales all journeys alike, until they fill this share of the room on offer. */
  fill(occupancy: number): void {
    const riderMetres = this.loads().reduce((sum, load, link) => sum + load * this.supply.links[link].metres, 0);
    const factor = riderMetres > 0 ? (occupancy * this.supply.wantedPlaceMetres) / riderMetres : 0;
    this.riders.forEach((riders, journey) => (this.riders[journey] = riders * factor));
  }

  /** Thins the journeys that ride a link with more riders than its service was planned for. */
  thin(mayThin: (journey: number) => boolean = () => true): void {
    const { supply } = this;
    const fitting = this.loads().map((load, index) => {
      const link = supply.links[index];
      const most = supply.wantedRoom(link) * FULLEST;
      // A link with no departure in the window is ridden after it, where its room is not known.
      return link.departures > 0 && load > most ? most / load : 1;
    });
    for (let journey = 0; journey < this.riders.length; journey++) {
      if (!mayThin(journey)) continue;
      let share = 1;
      for (let at = this.starts[journey]; at < this.starts[journey + 1]; at++)
        share = Math.min(share, fitting[this.links[at].index]);
      this.riders[journey] *= share;
    }
  }
}
