import fc from 'fast-check';
import { expect, test } from 'vitest';
import { moved } from '#geo';
import { loadTimetable, type Stop } from '#schedule';
import { City } from '#stopgap';
import { at, ORIGIN, stopOf } from '#testing/timetable';
import { writeInputs } from '#testing/timetable-network';
import { HOUR, MINUTE } from '#time';
import { faultsIn, type Intent } from './judge.js';
import { LOW_EFFORT, trainsAlone, withPlan } from './publish.js';

const between = (min: number, max: number) => fc.integer({ min, max });

/** A line T that winds eastwards, a bus beside one station, and a bus and a tram that may lie far from any study area. */
const shapes = fc.record({
  stations: fc.array(fc.tuple(between(500, 1500), between(-200, 200)), { minLength: 4, maxLength: 8 }),
  platforms: fc.constantFrom('shared', 'parents', 'namesakes', 'suffixed', 'unrelated'),
  staggerMetres: between(5, 140),
  routePerDirection: fc.boolean(),
  express: fc.boolean(),
  shortTurn: fc.boolean(),
  byFrequency: fc.boolean(),
  farMetres: between(2000, 30_000),
  closed: fc.option(fc.tuple(fc.nat(), fc.nat()), { nil: undefined }),
  fromWestbound: fc.boolean(),
  startMinute: between(6 * 60, 9 * 60),
  radiusKm: between(1, 4),
  centreAt: fc.nat(),
  extraBuses: between(0, 3),
});
type Shape = typeof shapes extends fc.Arbitrary<infer Value> ? Value : never;

/** Station 2 is the stop `2e`, or else `2e` and `2w`, or else the parent of `2e-0` and `2e-1`. */
const same = (a: Stop, b: Stop) => parseInt(a.id) === parseInt(b.id);

async function generate(shape: Shape) {
  const { stations, platforms, farMetres } = shape;
  const west = ['shared', 'parents'].includes(platforms) ? 'e' : 'w';
  const [places, names] = [{}, {}];
  let metres = 0;
  stations.forEach(([step, north], i) => {
    places[`${i}w`] = moved(ORIGIN, (metres += step) - shape.staggerMetres, north);
    places[`${i}e`] = moved(ORIGIN, metres, north);
    [names[`${i}e`], names[`${i}w`]] = { suffixed: [`S${i} (EB)`, `S${i} (WB)`], unrelated: [`Oak${i}`, `Mill${i}`] }[
      platforms
    ] ?? [`S${i}`, `S${i}`];
  });
  Object.assign(places, { X: moved(places['1e'], 0, 3000), Y: moved(places['1e'], 0, 600) });
  Object.assign(places, { P: moved(ORIGIN, 0, -farMetres), Q: moved(ORIGIN, 3000, -farMetres) });

  const all = [...stations.keys()];
  const patterns = [all, ...(shape.express ? [[0, all.at(-1)!]] : []), ...(shape.shortTurn ? [all.slice(1, -1)] : [])];
  const hours = 'every 20 from 05:30 until 12:00';
  const trains = (route: string, order: number[], side: string) =>
    `tram ${route} ${hours} one-way${shape.byFrequency ? ' by frequency' : ''}: ` +
    order.map((station) => `${station}${side} ${2 * Math.abs(station - order[0])}`).join(', ');
  const westbound = shape.routePerDirection ? 'T2' : 'T1';
  const lines = patterns.flatMap((order) => [trains('T1', order, 'e'), trains(westbound, order.toReversed(), west)]);
  const text = [...lines, `bus B ${hours}: X 0, Y 8`, `tram U ${hours}: P 0, Q 6`, `bus F ${hours}: P 0, Q 10`].join('\n');
  const files = { 'routes.txt': 'route_id,route_short_name,route_type\nT1,T,0\nT2,T,0\nB,B,3\nU,U,0\nF,F,3' };
  const inputs = writeInputs(text, places, { names, files, parentStations: platforms === 'parents' });
  const timetable = await loadTimetable(inputs.gtfs);

  const stops = all.map((station) => stopOf(timetable, `${station}${shape.fromWestbound ? west : 'e'}`));
  const [first, last] = shape.closed?.map((end) => end % all.length).sort((a, b) => a - b) ?? [];
  const from = at('00:00') + shape.startMinute * MINUTE;
  const intent: Intent = {
    close: shape.closed ? `T:${stops[first].id}..${stops[last].id}` : 'T',
    routes: timetable.routes.filter(({ name }) => name === 'T'),
    window: { from, until: from + 2 * HOUR },
    segment: shape.closed && { stops, first, last },
  };
  const { lat, lon } = stops[shape.centreAt % all.length];
  return { inputs, timetable, intent, area: { centre: { lat, lon }, radiusKm: shape.radiusKm, tileMetres: 500 } };
}

test('no train calls at a closed station or crosses a cut, however the line is written down', async () => {
  await fc.assert(
    fc.asyncProperty(shapes, async (shape) => {
      const { timetable, intent } = await generate(shape);
      expect(faultsIn(await trainsAlone(timetable, intent), timetable, intent, same)).toEqual([]);
    }),
  );
});

test('nor with a plan for a study area that cuts through lines, or leaves them out', async () => {
  await fc.assert(
    fc.asyncProperty(shapes, async (shape) => {
      const { inputs, timetable, intent, area } = await generate(shape);
      const city = await City.open({ inputs, planning: { ...LOW_EFFORT, area } });
      const files = await withPlan(city, intent, shape.extraBuses).finally(() => city.close());
      expect(faultsIn(files, timetable, intent, same)).toEqual([]);
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 5) },
  );
});

test('the judge finds the trains of a feed that closes nothing, both stopping and express', async () => {
  const [shape] = fc.sample(shapes, 1);
  const { timetable, intent } = await generate({ ...shape, closed: [1, 1], express: true, stations: Array(4).fill([800, 0]) });
  const past = { from: at('01:00'), until: at('02:00') };
  const faults = faultsIn(await trainsAlone(timetable, { ...intent, window: past }), timetable, intent, same);
  expect(faults).toEqual(
    expect.arrayContaining([expect.stringContaining('calls at 1'), expect.stringContaining('crosses the cut')]),
  );
});
