import { describe, expect, it } from 'vitest';
import { leavesLineRunning, leftRunning, outageFromClosure, parseClosure } from '#outages';
import type { Timetable } from '#schedule';
import { during, near, network } from '#testing/timetable';
import { trainsLeft } from './support.js';

const close = (timetable: Timetable, text: string) => outageFromClosure(timetable, parseClosure(timetable, text), {});
const routesOf = (...rows: string[]) => ['route_id,route_short_name,route_type,agency_id', ...rows].join('\n');

const split = await network(
  'tram east at 08:00 one-way: A 0, B 2, C 4, D 6, E 8 \n tram west at 08:00 one-way: E 0, D 2, C 4, B 6, A 8',
  {},
  {
    files: {
      'routes.txt': routesOf('east,T,0', 'west,T,0'),
      'trips.txt': 'route_id,service_id,trip_id,direction_id\neast,daily,east-0-0800,0\nwest,daily,west-0-0800,1',
    },
  },
);

describe('a line that is split over routes', () => {
  it('is closed whole by its name', () => {
    const outage = close(split, 'T');
    expect(outage).toMatchObject({ routeIds: ['east', 'west'], title: 'Line T', reason: 'Declared by an operator.' });
    expect(trainsLeft(split, [outage])).toEqual({ 'east-0-0800': '', 'west-0-0800': '' });
    expect(trainsLeft(split, [close(split, 't:C')])).toEqual({ 'east-0-0800': 'A B | D E', 'west-0-0800': 'E D | B A' });
    expect(leavesLineRunning(split, outage)).toBe(false);
  });

  it('is not called closed when one of its routes is', () => {
    const outage = close(split, 'east');
    expect(outage).toMatchObject({ routeIds: ['east'], directionId: 0, title: 'Line T (towards E)' });
    expect(outage.reason).toContain('Line T (towards A) also runs between E and A, and is left running.');
    expect(leavesLineRunning(split, outage)).toBe(true);
  });

  it('is closed whole by an id that is also its name, and only where its routes go', async () => {
    const files = { 'routes.txt': routesOf('T,T,0', 'T2,T,0') };
    const forked = await network('tram T: A 0, B 2, C 4 \n tram T2: A 0, B 2, N 4', { N: near('B', 1000) }, { files });
    const routesClosedBy = (text: string) => close(forked, text).routeIds.join();
    expect(['T', 'T:B', 'T:N', 'town/T'].map(routesClosedBy)).toEqual(['T,T2', 'T,T2', 'T2', 'T']);
    expect(close(forked, 'T:N').title).toBe('Line T at N');
  });

  it('has its parts named by their ends, and by their ids only where the ends are the same', async () => {
    const files = { 'routes.txt': routesOf('slow,T,0', 'fast,T,0', 'branch,T,0') };
    const text = 'tram slow: A 0, B 2, C 4 \n tram fast: A 0, C 3 \n tram branch: A 0, B 2, N 4';
    const forked = await network(text, { N: near('B', 1000) }, { files });
    expect(['branch', 'fast'].map((id) => close(forked, id).title)).toEqual(['Line T (A – N)', 'Line T (route fast)']);
  });

  it('is not joined to a line of that name of another agency or mode', async () => {
    for (const other of ['b,1,0,other', 'b,1,1,transit']) {
      const files = { 'routes.txt': routesOf('a,1,0,transit', other) };
      const two = await network('tram a: A 0, B 2 \n tram b: C 0, D 2', {}, { files });
      expect(() => close(two, '1')).toThrow('fits several rail routes');
    }
  });
});

describe('the operator is told of trains that are left running', async () => {
  const trunk = await network(
    `metro R: A 0, B 2, C 4, D 6, E 8
     metro Blue: N 0, B 2, C 4, D 6
     metro Night at 02:00: A 0, E 5
     metro Cross: S 0, C 3, M 6
     tram  Street: B 0, C 4`,
    { N: near('B', 1000), S: near('C', 1500, 'south'), M: near('C', 1500) },
  );
  const told = (closures: string[], window = during('08:00', '10:00')) =>
    leftRunning(
      trunk,
      closures.map((text) => close(trunk, text)),
      window,
    ).map((sentence) => sentence.split(', and')[0]);

  it('on the closed track, but not of those that cross it', () => {
    expect(told(['R:D..E'])).toEqual(['Line Blue also runs between C and D']);
    expect(told(['R:E'])).toEqual([]);
  });

  it('of an express that passes through, in the hours that it runs', () => {
    expect(told(['R:E'], during('01:00', '03:00'))).toEqual(['Night also runs between A and E']);
  });

  it('unless another closure stops them', () => expect(told(['R:D..E', 'Blue:D'])).toEqual([]));

  it('the other way, on another street', async () => {
    const lines = 'tram T one-way: Z 0, A 1, North 2, C 4 \n tram T one-way: C 0, South 2, A 3, Z 4';
    const pair = await network(lines, { South: near('North', 300, 'south') });
    expect(close(pair, 'T:North').reason).toContain('calls at North in one direction only');
    expect(close(pair, 'T:A..C').reason).toBe('Declared by an operator.');
  });
});
