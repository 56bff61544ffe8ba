import type { Station } from '#schedule';
import { MINUTE, type EpochSeconds } from '#time';
import { timingFrom, type Timing } from './timing.js';
import type { WayOn } from './ways-on.js';

/** More than this is a list that nobody reads on a platform. */
const BUSES_NAMED = 4;
/** A bus that leaves within this time, and about as often, makes another to the same stations not worth naming. */
const SHORT_WAIT = 15 * MINUTE;
/** A station with trains is worth this many without. */
const WORTH_OF_TRAINS = 3;

export interface Choice {
  readonly way: WayOn;
  /** Those that every one of its departures leads to. */
  readonly stations: readonly Station[];
  readonly timing: Timing;
  readonly isShuttle: boolean;
  readonly times: readonly EpochSeconds[];
  readonly until: EpochSeconds;
}

/** Whether a rider who comes at any time has only a short wait for it. */
export function isFrequent({ times }: Choice): boolean {
  return times.length > 1 && times[times.length - 1] - times[0] <= SHORT_WAIT * (times.length - 1);
}

/**
 * The buses to name from some instant. It takes one after another, each time the one that does most for stations that
 * those before it leave ill served. Other lines' trains, and a sent bus that leads to no station, are named only
 * where no bus soon leads to trains.
 */
export function choose(ways: readonly WayOn[], from: EpochSeconds, open: ReadonlySet<Station>): Choice[] {
  const running = ways.flatMap((way): Choice[] => {
    const found = timingFrom(
      way.departures.map(({ time }) => time),
      from,
    );
    if (!found) return [];
    const departures = way.departures.filter(({ time }) => found.times.includes(time));
    const stations = departures[0].stations.filter((station) => departures.every((each) => each.stations.includes(station)));
    return [{ way, stations, isShuttle: departures.every(({ isShuttle }) => isShuttle), ...found }];
  });
  const chosen: Choice[] = [];
  const isServed = (station: Station, { times }: Choice): boolean =>
    chosen.some(
      (other) =>
        other.stations.includes(station) &&
        other.times[0] <= Math.max(from + SHORT_WAIT, times[0]) &&
        2 * other.times.length > times.length,
    );
  const leadsToTrains = (): boolean =>
    chosen.some(({ stations, times }) => times[0] <= from + SHORT_WAIT && stations.some((each) => open.has(each)));
  const worthOf = (choice: Choice): number => {
    if (choice.way.kind === 'feeder' && leadsToTrains()) return 0;
    const gained = choice.stations.filter((station) => !isServed(station, choice));
    return choice.times.length * gained.reduce((sum, station) => sum + (open.has(station) ? WORTH_OF_TRAINS : 1), 0);
  };
  const rank = ({ way }: Choice): number => ['sent', 'parallel', 'feeder'].indexOf(way.kind);
  while (chosen.length < BUSES_NAMED) {
    const left = running.filter((choice) => !chosen.includes(choice) && worthOf(choice) > 0);
    const best = left.sort((a, b) => rank(a) - rank(b) || worthOf(b) - worthOf(a) || a.way.metres - b.way.metres).at(0);
    if (!best) break;
    chosen.push(best);
  }
  const sent = running.filter(({ way, stations }) => way.kind === 'sent' && stations.length === 0);
  return leadsToTrains() ? chosen : [...chosen, ...sent].slice(0, BUSES_NAMED);
}
