import { entryOf, groupBy } from '#collections';
import { columnKey } from '#files';
import { StationFinder } from '#places';
import { lineKey, type Route, type Stop, type StopIndex, type Timetable } from '#schedule';
import type { Counter } from '../model.js';

const numbersIn = (text: string): string => (text.match(/\d+/g) ?? []).map(Number).join();

/** Works out which boardings a row counts, from the stop and the line that it names. */
export class Counters {
  private readonly finder: StationFinder;
  private readonly routesAt = new Map<StopIndex, Set<Route>>();
  private readonly platforms: Map<StopIndex, Stop[]>;
  private readonly counters = new Map<string, Counter>();

  constructor(private readonly timetable: Timetable) {
    this.finder = new StationFinder(timetable);
    this.platforms = groupBy(timetable.stops, ({ station }) => station);
    for (const route of timetable.routes) {
      for (const { stops } of timetable.patternsOf(route.index)) {
        for (const stop of stops) entryOf(this.routesAt, stop, () => new Set<Route>()).add(route);
      }
    }
  }

  /** Entries with no line are counted at the gates. A string is the reason why there is no counter. */
  find(id: string, name: string, line: string, areEntries: boolean): Counter | string {
    if (id === '' && name === '') {
      const routes = this.routesNamed(line, this.timetable.routes);
      return routes.length > 0 ? this.of(undefined, routes, false) : 'no line has this id or name';
    }
    const byId = this.finder.withId(id);
    const byName = byId.length > 0 ? [] : this.finder.named(name);
    const found = [byId, byName].find((stops) => stops.length > 0) ?? this.finder.withId(name);
    if (found.length === 0) return 'no stop has this id or name';
    const all = this.servedStopsOf(byName.length > 0 ? found.flatMap((stop) => this.wholeStation(stop)) : found);
    const routes = this.routesNamed(line, [...new Set(all.flatMap(({ index }) => [...(this.routesAt.get(index) ?? [])]))]);
    if (line !== '' && routes.length === 0) return 'no line of this id or name calls at the stop';
    const stops = line === '' ? all : all.filter(({ index }) => routes.some((route) => this.routesAt.get(index)?.has(route)));
    if (stops.length === 0) return 'no trip calls at the stop';
    if (line === '' && found.length > 1 && !this.finder.areOneStation(found))
      return 'several stations match; give the id, or feed:id';
    return this.of(stops, line === '' ? undefined : routes, areEntries && line === '');
  }

  /** The stops at which trips call, among these and their platforms. */
  servedStopsOf(stops: readonly Stop[]): Stop[] {
    const all = new Set(stops.flatMap((stop) => [stop, ...(this.platforms.get(stop.index) ?? [])]));
    return [...all].filter(({ index }) => this.routesAt.has(index));
  }

  /** The same object for the same boardings. */
  of(stops: readonly Stop[] | undefined, routes: readonly Route[] | undefined, atGates: boolean): Counter {
    const indexes = { stops: stops?.map(({ index }) => index), routes: routes?.map(({ index }) => index) };
    const name = [routes?.[0].name, stops?.[0].name].filter(Boolean).join(' at ');
    return entryOf(this.counters, JSON.stringify([indexes, atGates]), () => ({ name, ...indexes, atGates }));
  }

  /** A name stands for all of a rail station, whatever its other platforms are called. */
  private wholeStation(stop: Stop): readonly Stop[] {
    const isRail = ({ index }: Stop): boolean => [...(this.routesAt.get(index) ?? [])].some(({ mode }) => mode === 'rail');
    return this.servedStopsOf([stop]).some(isRail) ? this.timetable.stationOf(stop.index).stops : [stop];
  }

  /** By id, by name, or else by number, as `Line 3 - Red` is `M3`, where that leaves one line. Rail goes before buses. */
  private routesNamed(text: string, among: readonly Route[]): Route[] {
    const [key, number] = [columnKey(text), numbersIn(text)];
    const bare = key.replace(/^(line|route|ligne|linie|linha|linea)|line$/, '');
    const rules: ((route: Route) => boolean)[] = [
      ({ id, feed }) => text === id || text === `${feed}:${id}` || text === `${feed}/${id}`,
      ({ name, longName }) => key !== '' && [name, longName].map(columnKey).includes(key),
      ({ name }) => bare !== '' && columnKey(name).replace(/line$/, '') === bare,
      ({ name, mode }) => number !== '' && mode === 'rail' && numbersIn(name) === number,
      ({ name }) => number !== '' && numbersIn(name) === number,
    ];
    for (const rule of rules) {
      const routes = among.filter(rule);
      if (routes.length > 0) return new Set(routes.map(lineKey)).size === 1 ? routes : [];
    }
    return [];
  }
}
