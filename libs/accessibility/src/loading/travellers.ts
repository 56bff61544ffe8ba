import type { Point } from '#geo';
import type { EpochSeconds } from '#time';
import type { Area } from '../area.js';
import { Arena } from '../heap.js';
import { LONGEST_JOURNEY } from '../model.js';
import type { Fields } from '../records.js';
import { METRES_PER_DEGREE, Points, putWalks } from '../walks.js';
import type { Party } from './model.js';

const PARTY_WORDS = 4;
const LONGEST_SPAN_DAYS = 31;

function checkParties(parties: readonly Party[]): void {
  parties.forEach(({ from, to, leave, riders }, index) => {
    if (!Number.isFinite(from.lat + from.lon + to.lat + to.lon + leave + riders) || riders < 0) {
      throw new RangeError(`Party ${index} needs two positions, a time to leave, and 0 riders or more.`);
    }
    if (index > 0 && leave < parties[index - 1].leave) throw new RangeError(`Party ${index} leaves before the one ahead of it.`);
    if (leave - parties[0].leave > LONGEST_SPAN_DAYS * 86_400) {
      throw new RangeError(`The parties of one loading must leave within ${LONGEST_SPAN_DAYS} days.`);
    }
  });
}

/** Numbers points by their position, so that each is searched for stops once. */
class PlaceList {
  readonly points: Point[] = [];
  private readonly byLat = new Map<number, Map<number, number>>();

  numberOf(point: Point): number {
    let byLon = this.byLat.get(point.lat);
    if (!byLon) this.byLat.set(point.lat, (byLon = new Map<number, number>()));
    let number = byLon.get(point.lon);
    if (number === undefined) byLon.set(point.lon, (number = this.points.push(point) - 1));
    return number;
  }
}

/** All that depends on the stops and the parties alone, which serves every loading of them. */
export class Travellers {
  /** Times in the kernel count from here. */
  readonly origin: EpochSeconds;
  readonly leaves: Int32Array;
  /** By party, the time of arriving with no ride. */
  readonly latestArrivals: Int32Array;
  readonly riders: Float64Array;
  readonly fields: Pick<Fields<'journeys'>, 'parties' | 'riders' | 'stopsOfPlace' | 'placePositions' | 'stopPositions' | 'pace'>;
  private readonly arena: Arena;

  constructor(
    area: Area,
    readonly parties: readonly Party[],
  ) {
    checkParties(parties);
    const { metresPerSecond, accessMetres } = area.geography.walking;
    this.origin = Math.round(parties.at(0)?.leave ?? 0);
    this.leaves = new Int32Array(parties.length);
    this.latestArrivals = new Int32Array(parties.length);
    this.riders = new Float64Array(parties.length);
    const list = new PlaceList();
    const words = new Uint32Array(parties.length * PARTY_WORDS);
    parties.forEach(({ from, to, leave, riders }, party) => {
      words[party * PARTY_WORDS] = list.numberOf(from);
      words[party * PARTY_WORDS + 1] = list.numberOf(to);
      words[party * PARTY_WORDS + 2] = this.leaves[party] = Math.round(leave) - this.origin;
      this.riders[party] = riders;
    });
    const places = new Points(list.points);
    for (let party = 0, word = 0; party < parties.length; party++, word += PARTY_WORDS) {
      const walk = Math.round(places.metres(words[word], places, words[word + 1]) / metresPerSecond);
      words[word + 3] = Math.min(LONGEST_JOURNEY, walk);
      this.latestArrivals[party] = this.leaves[party] + words[word + 3];
    }
    const arena = (this.arena = new Arena(area.heap));
    const access = { metresPerSecond, limitMetres: accessMetres, addedSeconds: 0, setting: 'planning.walking.accessMetres' };
    this.fields = {
      stopsOfPlace: putWalks(arena, places, area.stops, access),
      parties: arena.putWords(words),
      riders: arena.putDoubles(this.riders),
      placePositions: arena.putDoubles(places.positions()),
      stopPositions: arena.putDoubles(area.stops.positions()),
      pace: arena.putDoubles([METRES_PER_DEGREE, metresPerSecond, accessMetres]),
    };
  }

  release(): void {
    this.arena.release();
  }
}
