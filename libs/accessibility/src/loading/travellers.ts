import { entryOf } from '#collections';
import type { Point } from '#geo';
import type { EpochSeconds } from '#time';
import type { Area } from '../area.js';
import { Arena } from '../heap.js';
import { LONGEST_JOURNEY } from '../model.js';
import type { LoadingFields } from '../records.js';
import { Points, putWalks } from '../walks.js';
import { goalsOf } from './goals.js';
import type { Party } from './model.js';
import { putWalkBlocks } from './walk-blocks.js';

/** The words of the kernel's `Party`. Its riders take the last two. */
const Word = { from: 0, to: 1, goal: 2, leave: 3, onFoot: 4, riders: 6 } as const;
const PARTY_WORDS = 8;
const LONGEST_SPAN_DAYS = 31;

function checkParties(parties: readonly Party[]): void {
  parties.forEach(({ from, to, leave, riders, mostPlaces = 0 }, index) => {
    if (!Number.isFinite(from.lat + from.lon + to.lat + to.lon + leave + riders) || !(Math.min(riders, mostPlaces) >= 0)) {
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
  /** Parties mostly share the very objects, which are quicker to look up. */
  private readonly byObject = new Map<Point, number>();

  numberOf(point: Point): number {
    return this.byObject.get(point) ?? this.add(point);
  }

  private add(point: Point): number {
    const byLon = entryOf(this.byLat, point.lat, () => new Map<number, number>());
    const number = entryOf(byLon, point.lon, () => this.points.push(point) - 1);
    this.byObject.set(point, number);
    return number;
  }
}

/** All that depends on the stops and the parties alone, which serves every loading of them. */
export class Travellers {
  /** Times in the kernel count from here. */
  readonly origin: EpochSeconds;
  readonly riders: Float64Array;
  /** The room that each party takes. */
  readonly sizes: Float64Array;
  readonly fields: Pick<
    LoadingFields,
    'partyCount' | 'parties' | 'partiesByGoal' | 'stopsOfPlace' | 'goalCount' | 'goalStarts' | 'goalPlaces'
  >;
  private readonly arena: Arena;

  constructor(
    area: Area,
    readonly parties: readonly Party[],
  ) {
    checkParties(parties);
    const { metresPerSecond, accessMetres } = area.geography.walking;
    this.origin = Math.round(parties.at(0)?.leave ?? 0);
    const list = new PlaceList();
    const [froms, tos] = [new Uint32Array(parties.length), new Uint32Array(parties.length)];
    const [riders, sizes] = [new Float64Array(parties.length), new Float64Array(parties.length)];
    parties.forEach((party, index) => {
      froms[index] = list.numberOf(party.from);
      tos[index] = list.numberOf(party.to);
      riders[index] = party.riders;
      sizes[index] = Math.min(party.riders, party.mostPlaces ?? Infinity);
    });
    [this.riders, this.sizes] = [riders, sizes];
    const places = new Points(list.points);
    const goals = goalsOf(list.points, [...new Set(tos)], area.stops.count);
    const goalOf = new Uint32Array(places.count);
    goals.forEach((own, goal) => own.forEach((place) => (goalOf[place] = goal)));

    const words = new Uint32Array(parties.length * PARTY_WORDS);
    const doubles = new Float64Array(words.buffer);
    const firstOfGoal = new Uint32Array(goals.length + 1);
    parties.forEach(({ leave }, party) => {
      const word = party * PARTY_WORDS;
      const walk = Math.round(places.metres(froms[party], places, tos[party]) / metresPerSecond);
      words[word + Word.from] = froms[party];
      words[word + Word.to] = tos[party];
      words[word + Word.goal] = goalOf[tos[party]];
      words[word + Word.leave] = Math.round(leave) - this.origin;
      words[word + Word.onFoot] = Math.min(LONGEST_JOURNEY, walk);
      doubles[(word + Word.riders) / 2] = sizes[party];
      firstOfGoal[goalOf[tos[party]] + 1]++;
    });
    for (let goal = 0; goal < goals.length; goal++) firstOfGoal[goal + 1] += firstOfGoal[goal];
    const byGoal = new Uint32Array(parties.length);
    tos.forEach((place, party) => (byGoal[firstOfGoal[goalOf[place]]++] = party));

    const arena = (this.arena = new Arena(area.heap));
    const access = { metresPerSecond, limitMetres: accessMetres, addedSeconds: 0, setting: 'planning.walking.riderMetres' };
    let placeCount = 0;
    this.fields = {
      stopsOfPlace: area.withArena((passing) =>
        putWalkBlocks(arena, putWalks(passing, places, area.stops, access), places.count, area.stops.count, 0),
      ),
      partyCount: parties.length,
      parties: arena.putWords(words),
      partiesByGoal: arena.putWords(byGoal),
      goalCount: goals.length,
      goalStarts: arena.putWords([0, ...goals.map((own) => (placeCount += own.length))]),
      goalPlaces: arena.putWords(goals.flat()),
    };
  }

  release(): void {
    this.arena.release();
  }
}
