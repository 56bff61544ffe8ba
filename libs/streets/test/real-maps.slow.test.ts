import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import polyline from '@mapbox/polyline';
import RBush from 'rbush';
import { describe, expect, it } from 'vitest';
import { metresBetween, moved } from '#geo';
import { loadNetwork } from '#inputs';
import { outageFromClosure, parseClosure } from '#outages';
import { Planner } from '#planning';
import { inputsSchema, planningSchema } from '#settings';
import { readOsm } from '#streets';
import { scratchDir } from '#testing/processes';
import { lacksShared, shared } from '#testing/shared';
import { pythonTools } from '#testing/tools';
import { parseTime } from '#time';
import { generateTown, writeTown } from '#town';
import { footOn } from '../src/geometry.js';

const python = await pythonTools(['osmium==4.3.2']);

/** Runs a Python expression over `elements`, the file's elements as osmium reads them. */
async function osmium(file, expression) {
  const script = `import json, osmium, sys\nelements = osmium.FileProcessor(sys.argv[1]).with_locations()\nprint(json.dumps(${expression}))`;
  const { stdout } = await promisify(execFile)(join(python, 'python'), ['-c', script, file], { maxBuffer: 2 ** 28 });
  return JSON.parse(stdout);
}

const amenitiesByOsmium = (file) =>
  osmium(file, `[e.tags['amenity'] for e in elements.with_filter(osmium.filter.KeyFilter('amenity'))]`);
const amenityCount = async (file, amenities) => (await readOsm(file, readFileSync(file), { amenities })).amenities.length;

it.skipIf(!python)("osmium reads the generated town's map, and finds as many amenities as we do", async () => {
  const { osm } = (await writeTown(generateTown({ scale: 0.3 }), scratchDir())).inputs;
  const expected = await amenitiesByOsmium(osm);
  expect(expected.length).toBeGreaterThan(100);
  expect(await amenityCount(osm)).toBe(expected.length);
});

describe.skipIf(!python || lacksShared())('on real extracts', () => {
  it("Helsinki's amenities are as many as osmium counts, in all and by category", async () => {
    const file = shared('cities', 'helsinki', 'centre.osm.pbf');
    const expected = await amenitiesByOsmium(file);
    const categories = ['school', 'parking'];
    expect(await amenityCount(file)).toBe(expected.length);
    expect(await amenityCount(file, categories)).toBe(expected.filter((category) => categories.includes(category)).length);
  });

  it("every shape of Mannheim's plan follows open ways, and none goes the wrong way down a one-way street", async () => {
    const file = (name) => shared('cities', 'mannheim', name);
    const inputs = inputsSchema.parse({
      gtfs: [file('gtfs.zip')],
      osm: file('roads.osm.pbf'),
      opportunities: file('population.csv'),
    });
    const network = await loadNetwork('mannheim', inputs);
    const [from, until] = ['07:00', '10:00'].map((time) => parseTime(`2016-11-08T${time}`, 'Europe/Berlin'));
    const outage = outageFromClosure(network.timetable, parseClosure(network.timetable, '3'), { start: from, end: until });
    const planner = new Planner(
      network,
      planningSchema.parse({ threads: 1, limits: { extraBuses: 10 }, search: { effort: 0.03 } }),
    );
    const { plan } = await planner
      .plan({ outages: [outage], window: { from, until }, now: from - 3600 })
      .finally(() => planner.close());

    const isDrivable = await drivableTest(inputs.osm);
    const stops = network.timetable.stops;
    // A shape steps from the road to each stop and back, which the manual allows up to 300 m.
    const isStop = (point) => stops.some((stop) => metresBetween(stop, point) < ROUNDING_METRES);
    const shapes = plan.measures
      .flatMap(({ paths }) => paths)
      .map((path) => polyline.decode(path).map(([lat, lon]) => ({ lat, lon })));
    const steps = shapes.flatMap((shape) => shape.slice(1).map((to, i) => [shape[i], to]));
    const offRoad = steps.filter(([a, b]) => !isDrivable(a, b));

    expect(shapes.length).toBeGreaterThan(0);
    expect(offRoad.filter(([a, b]) => !((isStop(a) || isStop(b)) && metresBetween(a, b) <= 300))).toEqual([]);
    expect(offRoad.length).toBeLessThan(steps.length / 4);
    expect(steps.filter(([a, b]) => !isDrivable(b, a)).length).toBeGreaterThan(offRoad.length);
  });
});

/** An encoded polyline rounds to 0.00001 degrees. */
const ROUNDING_METRES = 1;

/** Tells whether a step lies along one segment of a way, in a direction that is open. It shares no rule with the reader. */
async function drivableTest(file) {
  const ways = await osmium(
    file,
    `[[dict(e.tags), [[n.lat, n.lon] for n in e.nodes]] for e in elements.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))]`,
  );
  const segments = ways.flatMap(([tags, nodes]) => {
    const namesBuses = Object.entries(tags).some(
      ([key, value]) => /bus|psv/.test(key) && (value !== 'no' || key.includes('oneway')),
    );
    const hasContraflow = Object.entries(tags).some(([key, value]) =>
      /oneway:(bus|psv)=no|(bus|psv).*(backward|opposite)/.test(`${key}=${value}`),
    );
    if (['no', 'private'].includes(tags.bus ?? tags.motor_vehicle ?? tags.vehicle ?? tags.access) && !namesBuses) return [];
    const oneWay = tags.oneway ?? (tags.junction === 'roundabout' || tags.highway === 'motorway' ? 'yes' : 'no');
    const points = nodes.map(([lat, lon]) => ({ lat, lon }));
    const directions = [oneWay !== '-1' && points, (oneWay !== 'yes' || hasContraflow) && points.toReversed()].filter(Boolean);
    return directions.flatMap((line) => line.slice(1).map((to, i) => ({ from: line[i], to, ...boxAround(line[i], to) })));
  });
  const tree = new RBush().load(segments);
  return (a, b) =>
    tree.search(boxAround(moved(a, -2, -2), moved(a, 2, 2))).some(({ from, to }) => {
      const isOn = (point) => metresBetween(point, footOn(from, to, point)) < ROUNDING_METRES;
      return isOn(a) && isOn(b) && metresBetween(from, a) < metresBetween(from, b) + 2 * ROUNDING_METRES;
    });
}

function boxAround(a, b) {
  return {
    minX: Math.min(a.lon, b.lon),
    minY: Math.min(a.lat, b.lat),
    maxX: Math.max(a.lon, b.lon),
    maxY: Math.max(a.lat, b.lat),
  };
}
