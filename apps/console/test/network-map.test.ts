import polyline from '@mapbox/polyline';
import { expect, it } from 'vitest';
import { near, network } from '#testing/timetable';
import { networkMapOf } from '../src/network-map.js';

it('draws each stretch of a branching line once, and no chord for its express', async () => {
  const lines = `
    rail R every 10: A 0, B 4, C 8, D 12
    rail R every 20: A 0, D 9
    rail R every 20: A 0, B 4, E 9
  `;
  const [line] = networkMapOf(await network(lines, { E: near('C', 1500, 'north') })).rail;
  expect(line.stations.map(({ name }) => name).sort()).toEqual(['A', 'B', 'C', 'D', 'E']);
  expect(line.tracks.map(({ from, to }) => [from, to].sort().join('')).sort()).toEqual(['AB', 'BC', 'BE', 'CD']);
});

it('draws a bus line one way only, and lists lines as people count', async () => {
  const { buses } = networkMapOf(await network('bus 10 every 10: X 0, Y 6, Z 11\nbus 9 every 10: X 0, W 5'));
  expect(buses.map(({ name, paths }) => [name, paths.map((path) => polyline.decode(path).length)])).toEqual([
    ['9', [2]],
    ['10', [3]],
  ]);
});
