import { metresBetween, type Point } from '#geo';
import type { Place } from '#places';
import { HOUR, type Seconds } from '#time';
import { Random } from './random.js';

export interface TownJourney {
  readonly from: Point;
  readonly to: Point;
  readonly start: Seconds;
  readonly end: Seconds;
  readonly riders: number;
}

/** Journeys by transit in a day. */
const JOURNEYS_PER_RESIDENT = 0.3;
const RIDERS_IN_A_ROW = 12;
const SHORTEST_METRES = 1500;
/** A journey this much longer is e times as rare. */
const DECAY_METRES = 8000;
const MOST_TRIES = 50;
/** The share of a day's riders who leave in each period, and the share of those who are going home. */
const PERIODS = [
  { fromHour: 4, untilHour: 7, share: 0.07, homeward: 0.1 },
  { fromHour: 7, untilHour: 9, share: 0.2, homeward: 0.1 },
  { fromHour: 9, untilHour: 16, share: 0.35, homeward: 0.5 },
  { fromHour: 16, untilHour: 19, share: 0.26, homeward: 0.8 },
  { fromHour: 19, untilHour: 24, share: 0.11, homeward: 0.8 },
  { fromHour: 24, untilHour: 28, share: 0.01, homeward: 0.9 },
];

/** A list in which each place stands about as often as its share of the total says. */
function urnOf(places: readonly Place[], kind: 'residents' | 'opportunities', size: number): Place[] {
  const step = places.reduce((total, place) => total + place[kind], 0) / size;
  let sum = 0;
  return places.flatMap((place) => {
    const before = Math.round(sum / step);
    sum += place[kind];
    return Array<Place>(Math.round(sum / step) - before).fill(place);
  });
}

/** Made-up journeys between homes and jobs, the same on every day. */
export function makeUpJourneys(places: readonly Place[]): TownJourney[] {
  const random = new Random(places.length);
  const rows = Math.ceil(
    (places.reduce((total, { residents }) => total + residents, 0) * JOURNEYS_PER_RESIDENT) / RIDERS_IN_A_ROW,
  );
  const [homes, jobs] = [urnOf(places, 'residents', rows), urnOf(places, 'opportunities', rows)];
  return PERIODS.flatMap(({ fromHour, untilHour, share, homeward }) =>
    Array.from({ length: Math.round(rows * share) }).flatMap((): TownJourney[] => {
      const home = random.pick(homes);
      for (let tries = 0; tries < MOST_TRIES; tries++) {
        const job = random.pick(jobs);
        const metres = metresBetween(home, job);
        if (metres < SHORTEST_METRES || !random.chance(Math.exp(-metres / DECAY_METRES))) continue;
        const [from, to] = random.chance(homeward) ? [job, home] : [home, job];
        return [{ from, to, start: fromHour * HOUR, end: untilHour * HOUR, riders: RIDERS_IN_A_ROW }];
      }
      return [];
    }),
  );
}
