import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { metresBetween, moved, pathMetres } from '#geo';
import { encodeOsmPbf, generateTown } from '#town';
import { DETOUR_FACTOR, point, roadsOf, streetPlan } from './street-plan.js';

describe('a short street with a longer way round', () => {
  //     C-------D
  //     |       |
  // W---A---M---B---E
  const nodes = { W: [-400, 0], A: [0, 0], M: [200, 0], B: [400, 0], E: [800, 0], C: [0, 400], D: [400, 400] };
  const [west, east] = [point(-200, 0), point(600, 0)];

  async function waysTaken(tags, barrier = '') {
    const roads = await roadsOf(streetPlan({ ...nodes, M: [200, 0, barrier] }, { WA: '', AMB: tags, BE: '', ACDB: '' }));
    const way = (path) => ({ 'WA,AMB,BE': 'short', 'WA,ACDB,BE': 'round' })[path.join()];
    return `${way(roads.path(west, east).streets)} ${way(roads.path(east, west).streets.toReversed())}`;
  }

  it('is closed by a limit at one node', async () => expect(await waysTaken('', 'maxheight=2.8')).toBe('round round'));

  it('forces a detour one way when the street is one-way', async () => {
    const roads = await roadsOf(streetPlan(nodes, { WA: '', AMB: 'oneway=yes', BE: '', ACDB: '' }));
    const [[, out], [back]] = roads.distances([west, east], [west, east]);
    expect([Math.round(out), Math.round(back)]).toEqual([800, 1600]);
  });

  it.each([
    ['', 'short short'],
    ['oneway=-1', 'round short'],
    ['oneway=reversible', 'round round'],
    ['junction=roundabout', 'short round'],
    ['highway=motorway', 'short round'],
    ['oneway=yes oneway:bus=no', 'short short'],
    ['oneway=yes oneway:psv=no', 'short short'],
    ['oneway=yes busway:left=opposite_lane', 'short short'],
    ['oneway=yes lanes:bus:backward=1', 'short short'],
    ['oneway=yes psv:backward=designated', 'short short'],
    ['oneway=yes busway=lane bus=yes', 'short round'],
    ['oneway=yes cycleway=opposite_lane', 'short round'],
    ['access=private', 'round round'],
    ['access=no motor_vehicle=yes', 'short short'],
    ['access=no psv=yes', 'short short'],
    ['motor_vehicle=no bus:lanes=designated', 'short short'],
    ['motor_vehicle=agricultural;forestry', 'round round'],
    ['motor_vehicle:backward=no', 'short round'],
    ['motorcar=no', 'short short'],
    ['psv=yes bus=no', 'round round'],
    ['highway=busway access=no', 'short short'],
    ['highway=pedestrian', 'round round'],
    ['highway=pedestrian bus=yes', 'short short'],
    ['highway=footway bus=yes', 'round round'],
    ['highway=construction', 'round round'],
    ['highway=service service=parking_aisle', 'round round'],
    ['highway=living_street', 'round round'],
    ['highway=residential', 'short short'],
    ['highway=residential access=destination', 'round round'],
    ['maxheight=2.6', 'round round'],
    [`maxheight=9'6"`, 'round round'],
    [`maxheight=14'`, 'short short'],
    ['maxheight=3', 'round round'],
    ['maxheight=default', 'short short'],
    ['maxheight:physical=2.4', 'round round'],
    ['maxheight:forward=3,1m', 'round short'],
    ['maxheight=3 bus=yes', 'round round'],
    ['maxwidth=2.2', 'round round'],
    ['maxlength=10', 'round round'],
    ['maxweight=3.5', 'round round'],
    ['maxweight=19t', 'short short'],
    ['maxweight=19st', 'round round'],
    ['maxweight=12000lbs', 'round round'],
    ['maxweightrating=7.5', 'round round'],
    ['maxweightrating:hgv=7.5', 'short short'],
    ['maxweight=3.5 maxweight:bus=none', 'short short'],
    ['maxweight=3.5 maxweight:conditional=none@psv', 'short short'],
    ['maxweight=3.5 bus=designated', 'short short'],
    ['maxweight=3.5 bus=yes bridge=yes', 'round round'],
  ])('is driven, with the tags "%s", east and west: %s', async (tags, expected) => {
    expect(await waysTaken(tags)).toBe(expected);
  });

  it.each([
    ['barrier=bollard', 'round round'],
    ['barrier=bollard bus=yes', 'short short'],
    ['barrier=bus_trap motor_vehicle=no', 'short short'],
    ['barrier=gate', 'short short'],
    ['barrier=gate access=private', 'round round'],
  ])('is driven, past "%s", east and west: %s', async (barrier, expected) => {
    expect(await waysTaken('', barrier)).toBe(expected);
  });

  it('loses to a main road that is only a little longer, if it is residential', async () => {
    const near = { ...nodes, C: [100, 120], D: [300, 120] };
    const roads = await roadsOf(streetPlan(near, { WA: '', AMB: 'highway=residential', BE: '', ACDB: '' }));
    expect(roads.path(west, east).streets).toEqual(['WA', 'ACDB', 'BE']);
  });

  it('goes round the block to a stop just behind on a one-way street', async () => {
    const roads = await roadsOf(streetPlan(nodes, { AMB: 'oneway=yes', ACDB: '' }));
    expect(roads.path(point(100, -5), point(300, -5)).metres).toBeCloseTo(210, 0);
    expect(roads.path(point(300, -5), point(100, -5)).metres).toBeCloseTo(1410, 0);
  });
});

describe('a turn restriction', () => {
  //     N---P---Q
  //     |   |   |
  // W---A---B---C
  const nodes = { W: [-400, 0], A: [0, 0], B: [400, 0], C: [800, 0], N: [0, 400], P: [400, 400], Q: [800, 400] };
  const ways = { WA: '', AB: '', BC: '', AN: '', BP: '', CQ: '', NP: 'highway=residential', PQ: '' };
  const [start, onAN, onBP] = [point(-200, 0), point(0, 100), point(400, 100)];
  const route = async (from, to, ...restrictions) =>
    (await roadsOf(streetPlan(nodes, ways, restrictions))).path(from, to).streets.join(' ');

  it.each([
    ['restriction=no_left_turn', 'AN', 'WA AB BP NP AN'],
    ['restriction=only_straight_on', 'AB', 'WA AB BP NP AN'],
    ['restriction:bus=no_left_turn', 'AN', 'WA AB BP NP AN'],
    ['restriction=no_left_turn except=bicycle', 'AN', 'WA AB BP NP AN'],
    ['restriction=no_left_turn except=bicycle;bus', 'AN', 'WA AN'],
    ['restriction=only_straight_on except=psv', 'AB', 'WA AN'],
    ['restriction:hgv=no_left_turn', 'AN', 'WA AN'],
    ['restriction=only_straight_on', 'PQ', 'WA AN'],
  ])('"%s" from WA onto %s gives %s', async (tags, onto, expected) => {
    expect(await route(start, onAN, [tags, 'WA', 'A', onto])).toBe(expected);
  });

  it('over a way forces a detour on those who come by its first way, and on no one else', async () => {
    const ban = ['restriction=no_left_turn', 'WA', 'AB', 'BP'];
    expect(await route(start, onBP)).toBe('WA AB BP');
    expect(await route(start, onBP, ban)).toBe('WA AN NP BP');
    expect(await route(onAN, onBP, ban)).toBe('AN AB BP');
    expect(await route(start, point(600, 0), ban)).toBe('WA AB BC');
  });

  it('over two ways holds while another one starts inside it', async () => {
    const bans = [
      ['restriction=no_left_turn', 'WA', 'AB', 'BC', 'CQ'],
      ['restriction=no_left_turn', 'AB', 'B', 'BP'],
    ];
    expect(await route(start, point(800, 100), ...bans)).toBe('WA AN NP PQ CQ');
  });

  it('that allows only one way on, over a way, forbids leaving it early', async () => {
    expect(await route(start, onAN, ['restriction=only_straight_on', 'WA', 'AB', 'BC'])).toBe('WA AB BC CQ PQ NP AN');
  });
});

describe('two banks of a river', () => {
  const nodes = { A: [0, 0], B: [0, 3000], C: [300, 3000], D: [300, 0] };
  const ways = { AB: '', BC: 'bridge=yes', CD: '' };
  const [left, right] = [point(0, 100), point(300, 100)];

  it('force a detour over the bridge', async () => {
    const path = (await roadsOf(streetPlan(nodes, ways))).path(left, right);
    expect(path).toMatchObject({ onRoads: true, streets: ['AB', 'BC', 'CD'] });
    expect(path.metres).toBeCloseTo(6100, 0);
  });

  it('are joined by a straight line where the extract is cut off beside them, as a nearer bridge may be missing', async () => {
    const path = (await roadsOf(streetPlan(nodes, { ...ways, AxD: '' }))).path(left, right);
    expect(path.onRoads).toBe(false);
    expect(path.metres).toBeCloseTo(300 * DETOUR_FACTOR, 0);
  });

  it('still force the detour far inside an extract that is cut off', async () => {
    const ring = { P: [-4000, -4000], Q: [4000, -4000], R: [4000, 4000], S: [-4000, 4000] };
    const roads = await roadsOf(streetPlan({ ...nodes, ...ring }, { ...ways, PQ: '', QR: '', RS: '', SP: '', SB: '', Px: '' }));
    expect(roads.path(left, right).streets).toEqual(['AB', 'BC', 'CD']);
  });
});

describe('a point beside the roads', () => {
  const nodes = { A: [0, 0], B: [1000, 0], C: [2000, 0], I: [400, 80], J: [600, 80], M: [0, -60], N: [2000, -60], W: [-500, 0] };
  const plan = streetPlan(nodes, { WA: '', AB: '', BC: '', IJ: '', AM: '', MN: 'highway=motorway', NC: '' });

  it('joins the nearest point of the way, and passes over a street that leads nowhere and a motorway', async () => {
    const { points, streets } = (await roadsOf(plan)).path(point(500, 70), point(1500, -50));
    const expected = [point(500, 70), point(500, 0), point(1000, 0), point(1500, 0), point(1500, -50)];
    expect(points.map((each, i) => Math.round(metresBetween(each, expected[i])))).toEqual([0, 0, 0, 0, 0]);
    expect(streets).toEqual(['AB', 'BC']);
  });

  it('is reached by a straight line if it is off the map', async () => {
    const roads = await roadsOf(plan);
    const [on, off] = [point(500, 0), point(500, 1000)];
    expect(roads.path(on, off)).toMatchObject({ onRoads: false, points: [on, off] });
    expect(roads.distances([off], [on])[0][0]).toBeCloseTo(1000 * DETOUR_FACTOR);
  });

  it('is no distance from itself', async () => {
    expect((await roadsOf(plan)).path(point(500, 70), point(500, 70)).metres).toBe(0);
  });

  it('may use either carriageway from the middle of a divided road, and only its own from the kerb', async () => {
    const divided = { A: [0, 0], B: [2000, 0], C: [2000, 20], D: [0, 20] };
    const roads = await roadsOf(streetPlan(divided, { ABC: 'oneway=yes', CDA: 'oneway=yes' }));
    expect(roads.path(point(500, -4), point(900, 12)).metres).toBeLessThan(450);
    expect(roads.path(point(500, -4), point(900, 24)).metres).toBeGreaterThan(2500);
  });
});

describe('the generated town', async () => {
  const town = generateTown({ scale: 0.3 });
  const file = encodeOsmPbf(town.map);
  const [roads, other] = [await roadsOf(file), await roadsOf(file)];

  it('has distances equal to the lengths of its paths, in whatever order they are asked for', () => {
    const anywhere = fc.tuple(fc.integer({ min: -4500, max: 4500 }), fc.integer({ min: -3000, max: 3000 }));
    fc.assert(
      fc.property(fc.array(anywhere, { minLength: 2, maxLength: 5 }), (offsets) => {
        const points = offsets.map(([east, north]) => moved(town.centre, east, north));
        const distances = roads.distances(points, points);
        for (const [j, to] of points.entries()) {
          for (const [i, from] of points.entries()) {
            const path = other.path(from, to);
            expect(path.metres).toBe(distances[i][j]);
            expect(path.metres).toBeCloseTo(pathMetres(path.points) * (path.onRoads ? 1 : DETOUR_FACTOR), 1);
            expect([path.points[0], path.points.at(-1)]).toEqual([from, to]);
          }
        }
      }),
    );
  });

  it('has a road from each bus stop to the next that is no longer than the shape of the line', () => {
    for (const { shape, calls } of town.lines.filter(({ mode }) => mode === 'bus').flatMap(({ courses }) => courses)) {
      calls.slice(1).forEach((call, i) => {
        const path = roads.path(calls[i].stop, call.stop);
        expect(path.onRoads).toBe(true);
        expect(path.metres).toBeLessThan(pathMetres(shape.slice(calls[i].vertex, call.vertex + 1)) + 20);
      });
    }
  });
});
