import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { timed, type Subject } from './subject.js';

interface TheirTimetable {
  readFeed(path: string, date: string): { stops: unknown; runs: { calls: { stop: unknown }[] }[] };
  csvRows(bytes: Buffer): unknown;
}

interface TheirRiders {
  partiesOf(rows: unknown, stops: unknown): { leave: number }[];
  Loading: new (
    runs: unknown,
    stops: unknown[],
    from: number,
    until: number,
    capacityOf: (route: { bus: boolean }) => number,
  ) => { carry(parties: unknown): unknown };
}

/** How long the referee's plain loading of a normal day takes, set-up included, where the case has a referee beside it. */
export async function refereeTime({ referee, settings: { inputs, planning }, outage }: Subject): Promise<number | undefined> {
  if (!referee || !inputs.riders || !existsSync(join(referee, 'riders.mjs'))) return undefined;
  const theirs = (name: string): Promise<unknown> => import(pathToFileURL(resolve(referee, name)).href);
  const [timetable, riders] = [(await theirs('timetable.mjs')) as TheirTimetable, (await theirs('riders.mjs')) as TheirRiders];
  const feed = timetable.readFeed(inputs.gtfs[0], String(outage.at).slice(0, 10).replaceAll('-', ''));
  const parties = riders.partiesOf(timetable.csvRows(readFileSync(inputs.riders)), feed.stops);
  const stops = [...new Set(feed.runs.flatMap(({ calls }) => calls.map(({ stop }) => stop)))];
  const capacityOf = ({ bus }: { bus: boolean }): number => (bus ? planning.bus : planning.rail).capacity ?? Infinity;
  const [first, last] = [parties[0].leave, parties[parties.length - 1].leave];
  return (await timed(() => new riders.Loading(feed.runs, stops, first, last, capacityOf).carry(parties)))[0];
}
