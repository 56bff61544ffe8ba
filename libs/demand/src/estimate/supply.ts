import { entryOf } from '#collections';
import { metresBetween } from '#geo';
import type { Pattern, Route, Timetable } from '#schedule';
import { HOUR, type TimeWindow } from '#time';
import { isInside } from '../area.js';
import type { DemandRequest } from '../model.js';
import type { NormalDay } from '../normal-day.js';
import type { Rhythm } from '../rhythm.js';

/** A line that runs less often is there for coverage, and is the emptier the rarer it runs. */
const FREQUENT_AN_HOUR = 6;

/** A route's way from one stop to the next. */
export interface Link {
  readonly index: number;
  readonly route: Route;
  /** Straight, and 0 outside the area. */
  readonly metres: number;
  departures: number;
  /** The places on those departures, each counted by how full vehicles are at its time of day. */
  room: number;
}

/** The room that the timetable offers in an area during a window. */
export class Supply {
  readonly links: Link[] = [];
  /** By stop, the room that leaves it and that arrives at it. */
  readonly roomAt: Float64Array;
  readonly wantedPlaceMetres: number;
  /** The mean speed of a place on the move. */
  readonly metresPerSecond: number;
  private readonly byStops = new Map<number, Link>();
  private readonly byPattern = new Map<Pattern, Link[]>();
  private readonly inside: readonly boolean[];
  private readonly timetable: Timetable;
  private readonly window: TimeWindow;

  constructor({ network, area, window }: DemandRequest, day: NormalDay, rhythm: Rhythm) {
    this.timetable = network.timetable;
    this.window = window;
    this.inside = this.timetable.stops.map((stop) => isInside(area, stop));
    this.roomAt = new Float64Array(this.inside.length);
    let [placeMetres, placeSeconds] = [0, 0];
    for (const { pattern, timing, start } of day.runs) {
      if (start >= window.until) continue;
      const links = this.linksOf(pattern);
      for (let hop = 0; hop < links.length; hop++) {
        const leaves = start + timing.departures[hop];
        if (leaves < window.from || leaves >= window.until) continue;
        const room = day.capacities[pattern.route] * rhythm.at(leaves).fullness;
        links[hop].departures++;
        links[hop].room += room;
        if (links[hop].metres === 0) continue;
        if (pattern.canBoard[hop]) this.roomAt[pattern.stops[hop]] += room;
        if (pattern.canAlight[hop + 1]) this.roomAt[pattern.stops[hop + 1]] += room;
        placeMetres += room * links[hop].metres;
        placeSeconds += room * (timing.departures[hop + 1] - timing.departures[hop]);
      }
    }
    this.metresPerSecond = placeMetres / Math.max(1, placeSeconds);
    this.wantedPlaceMetres = this.links.reduce((sum, link) => sum + this.wantedRoom(link) * link.metres, 0);
  }

  /** The part of a link's room that is there because riders need it. */
  wantedRoom({ room, departures }: Link): number {
    const anHour = (departures * HOUR) / (this.window.until - this.window.from);
    return room * Math.sqrt(Math.min(1, anHour / FREQUENT_AN_HOUR));
  }

  /** One for each hop. */
  linksOf(pattern: Pattern): readonly Link[] {
    return entryOf(this.byPattern, pattern, () => {
      const { stops, routes } = this.timetable;
      return pattern.stops.slice(1).map((to, hop) => {
        const from = pattern.stops[hop];
        return entryOf(this.byStops, (pattern.route * stops.length + from) * stops.length + to, () => {
          const metres = this.inside[from] && this.inside[to] ? metresBetween(stops[from], stops[to]) : 0;
          const link = { index: this.links.length, route: routes[pattern.route], metres, departures: 0, room: 0 };
          this.links.push(link);
          return link;
        });
      });
    });
  }
}
