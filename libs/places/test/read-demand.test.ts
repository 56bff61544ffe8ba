import { expect, it } from 'vitest';
import { ReadLog } from '#files';
import { readDemand } from '#places';
import { near, network } from '#testing/timetable';

const LINES = `
  rail R every 5:   A 0, B 4, C 8, 007 12
  bus  1 every 10:  X 0, Y 6, Z 11
`;
const names = { A: 'Évry Centre', B: 'Park', C: 'Park', X: 'Évry Centre' };
const town = await network(LINES, { Z: near('B', 900) }, { names, parentStations: true });

async function read(text, timetable = town) {
  const log = new ReadLog();
  const demand = await readDemand('demand.csv', Buffer.from(text), timetable, log);
  return { log, riders: Object.fromEntries([...demand].map(([stop, riders]) => [timetable.stops[stop].id, riders])) };
}

it('adds up the platforms of a station', async () => {
  const { riders } = await read('stop_id,riders\nA-0,100\nA-1,50\ntown:B,7');
  expect(riders).toEqual({ A: 150, B: 7 });
});

it('finds a station by its name in any case, and not the bus stop of the same name', async () => {
  expect((await read('Counts 2025\nStation;Passengers\nEVRY-CENTRE;12,5')).riders).toEqual({ A: 12.5 });
});

it('finds an id that a spreadsheet took for a number', async () => {
  expect((await read('id,demand\n7,30')).riders).toEqual({ '007': 30 });
});

it('does not take a row number for an id when the name is given', async () => {
  expect((await read('id,name,demand\n7,Évry Centre,30')).riders).toEqual({ A: 30 });
});

it('shares the riders among platforms that have no parent station', async () => {
  const platforms = await network('rail R every 5: A 0, B 4, C 8', { B: near('A', 20) }, { names: { A: 'Gare', B: 'Gare' } });
  expect((await read('station,riders\nGare,100', platforms)).riders).toEqual({ A: 50, B: 50 });
});

it('skips and counts unknown, ambiguous, repeated and unreadable rows', async () => {
  const { riders, log } = await read('station,riders\nA,1\nNowhere,2\nPark,3\nA,4\nB,lots');
  expect(riders).toEqual({ A: 1 });
  expect(log.skipped.map(({ examples }) => examples[0].line)).toEqual([3, 4, 5, 6]);
});

it('takes the only column of numbers, and says so', async () => {
  const { riders, log } = await read('station,peak load\nA,9');
  expect([riders, log.assumptions]).toEqual([{ A: 9 }, ['The column "peak load" of demand.csv was read as riders an hour.']]);
});

it.each([
  ['counts for a whole day', 'station,daily riders\nA,9000', /more than an hour/],
  ['counts with the period in brackets', 'station,riders (per year)\nA,9000', /more than an hour/],
  ['two columns that could be the riders', 'station,morning,evening\nA,1,2', /no column "riders_per_hour"/],
  ['stations of another network', 'station,riders\nNowhere,1', /no stop has this id or name \(line 2 "Nowhere"\)/],
  ['an empty file', '', /is empty/],
])('refuses %s', async (_, text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});
