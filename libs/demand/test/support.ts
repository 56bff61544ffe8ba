import { Loader } from '#accessibility';
import { demandOf, readRiders } from '#demand';
import { ReadLog } from '#files';
import { servedStops, type Timetable } from '#schedule';
import { during } from '#testing/timetable';

export const walking = { metresPerSecond: 1, accessMetres: 1000, transferMetres: 500, changeSeconds: 30 };
export const capacityOf = ({ mode }) => (mode === 'bus' ? 80 : 400);
export const sum = (items) => items.reduce((total, { riders }) => total + riders, 0);

export async function read(timetable: Timetable, text: string | Buffer) {
  const log = new ReadLog();
  return { riders: await readRiders('riders.csv', Buffer.from(text), timetable, log), log };
}

/** By default, of a Tuesday morning with no table. */
export async function demandOn(timetable: Timetable, text?: string, { places = [], ...request } = {}) {
  const riders = text === undefined ? undefined : (await read(timetable, text)).riders;
  const network = { timetable, places, opportunityName: 'jobs', riders };
  const loader = new Loader(servedStops(timetable), walking, { threads: 1 });
  const whole = { network, window: during('07:00', '09:00'), capacityOf, loader, mostParties: 4000, ...request };
  const demand = demandOf(whole);
  const runs = timetable.runsDuring({ from: whole.window.from, until: whole.window.until + 3 * 3600 });
  const loading = loader.load(runs, demand.parties, ({ pattern }) => capacityOf(timetable.routes[pattern.route]));
  const legs = demand.parties.flatMap(({ riders }, party) =>
    loading.legsOf(party).map(({ run, board }, leg) => {
      const { route, stops } = runs[run].pattern;
      return { riders, leg, route: timetable.routes[route].id, stop: timetable.stops[stops[board]].id };
    }),
  );
  /** The riders of the legs that have these values. */
  const boardings = (match) => sum(legs.filter((leg) => Object.entries(match).every(([field, value]) => leg[field] === value)));
  return { ...demand, loading, boardings };
}
