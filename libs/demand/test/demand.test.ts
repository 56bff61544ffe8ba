import { describe, expect, it } from 'vitest';
import { metresBetween } from '#geo';
import { at, during, near, network } from '#testing/timetable';
import { demandOn, sum } from './support.js';

const timetable = await network(
  `rail R every 5:  A 0, B 4, C 8, D 12
   bus  1 every 8:  X 0, Y 6, Z 11
   bus  2 every 60: P 0, Q 6, S 11`,
  { Z: near('B', 200), S: near('C', 200, 'south') },
);
const stop = (id) => timetable.findStop('town', id);
const JOURNEYS = 'from,to,start,end,riders\n';

describe('from a table of journeys', () => {
  it('parties of about four leave evenly through the part of each period that lies in the window', async () => {
    const { parties, source, description } = await demandOn(
      timetable,
      `${JOURNEYS}A,D,06:00,08:00,48\nB,D,08:00,09:00,3\nC,D,09:00,10:00,9`,
    );
    expect({ source, description }).toEqual({ source: 'journeys', description: 'Riders are the journeys of riders.csv.' });
    expect(parties.map(({ riders }) => riders)).toEqual([4, 4, 4, 4, 4, 4, 3]);
    expect(parties.slice(0, 6).map(({ leave }) => (leave - at('07:00')) / 60)).toEqual([5, 15, 25, 35, 45, 55]);
  });

  it('a day’s riders leave more in the peak than at noon, and none while nothing runs', async () => {
    const ridersDuring = async (...times) =>
      sum((await demandOn(timetable, 'from,to,daily_riders\nA,D,1000', { window: during(...times) })).parties);
    expect(await ridersDuring('00:00', '23:59:59')).toBeCloseTo(1000, 0);
    expect(await ridersDuring('07:00', '09:00')).toBeGreaterThan(1.3 * (await ridersDuring('10:00', '12:00')));
    expect(await ridersDuring('02:00', '04:00')).toBeCloseTo(0);
  });

  it('a journey is kept if it passes through the area', async () => {
    const area = { centre: stop('B'), radiusMetres: 500 };
    const { parties } = await demandOn(timetable, `${JOURNEYS}A,D,07:00,09:00,1\nB,D,07:00,09:00,2\nC,D,07:00,09:00,4`, { area });
    expect(sum(parties)).toBe(3);
  });

  it('parties grow to stay within their number, and least on a bus or a closed line', async () => {
    const text = `${JOURNEYS}A,D,07:00,09:00,3000\nX,Z,07:00,09:00,600`;
    const sizes = async (closedRoutes) => {
      const { parties } = await demandOn(timetable, text, { mostParties: 200, closedRoutes });
      expect([parties.length <= 200, Math.round(sum(parties))]).toEqual([true, 3600]);
      return ['A', 'X'].map((id) => parties.find(({ from }) => metresBetween(from, stop(id)) < 1).riders);
    };
    const [[onTrain, onBus], [onClosed, onOpen]] = [
      await sizes(new Set()),
      await sizes(new Set([timetable.findRoute('town', 'R').index])),
    ];
    expect(onTrain).toBeGreaterThan(4 * onBus);
    expect(onClosed).toBeLessThan(onOpen);
  });

  it('a party that stands for more riders than a bus holds still rides it', async () => {
    const { boardings } = await demandOn(timetable, `${JOURNEYS}X,Z,07:00,09:00,600`, { mostParties: 4 });
    expect(boardings({ route: '1' })).toBe(600);
  });

  it('the hours that it leaves out are estimated, and it says which', async () => {
    const { parties, description } = await demandOn(timetable, `${JOURNEYS}A,D,07:00,08:00,8`);
    expect(sum(parties.filter(({ leave }) => leave < at('08:00')))).toBe(8);
    expect(sum(parties)).toBeGreaterThan(100);
    expect(description).toContain('It has none from 08:00 to 09:00, where they are estimated');
  });

  it('a table of other days gives way to the estimate', async () => {
    const { source, description } = await demandOn(timetable, 'from,to,day,riders\nA,D,Sunday,8');
    expect([source, description]).toEqual([
      'estimate',
      expect.stringContaining('riders.csv has no journey for this place and time'),
    ]);
  });
});

describe('the estimate', () => {
  it('crowds the railway, puts few on a thin bus line, and fits into the vehicles', async () => {
    const { boardings, parties, loading, source } = await demandOn(timetable);
    const [rail, frequent, thin] = [
      ['R', 48],
      ['1', 30],
      ['2', 4],
    ].map(([route, trips]) => boardings({ route }) / trips);
    expect(source).toBe('estimate');
    expect(rail).toBeGreaterThan(3 * frequent);
    expect(frequent).toBeGreaterThan(thin);
    expect([...loading.leftBehind.values()].reduce((a, b) => a + b, 0)).toBeLessThan(0.01 * sum(parties));
    expect((await demandOn(timetable)).parties).toEqual(parties);
  });

  it('leads from homes to jobs in the morning, and back in the evening', async () => {
    const places = [
      { ...stop('A'), residents: 9000, opportunities: 100 },
      { ...stop('D'), residents: 100, opportunities: 9000 },
    ];
    const outOverBack = async (window) => {
      const { boardings } = await demandOn(timetable, undefined, { places, window });
      return boardings({ stop: 'A' }) / boardings({ stop: 'D' });
    };
    expect(await outOverBack(during('07:00', '09:00'))).toBeGreaterThan(1.5);
    expect(await outOverBack(during('16:00', '18:00'))).toBeLessThan(0.8);
  });

  it('has nobody where nothing runs', async () => {
    expect((await demandOn(timetable, undefined, { window: during('02:00', '04:00') })).parties).toEqual([]);
  });
});

describe('fitted to counts, the estimate gives back', () => {
  it('entries by station', async () => {
    const { boardings, source, warnings } = await demandOn(
      timetable,
      'station,start,end,entries\nA,7,9,2000\nB,7,9,150\nD,6,8,0',
    );
    expect([source, warnings]).toEqual(['counts', []]);
    expect(boardings({ stop: 'A' })).toBeCloseTo(2000, -1);
    expect(boardings({ stop: 'B' })).toBeCloseTo(150, -1);
  });

  it('boardings by line', async () => {
    const { boardings } = await demandOn(timetable, 'line,riders_per_hour\nR,500\n1,200');
    expect(boardings({ route: 'R' })).toBeCloseTo(1000, -1);
    expect(boardings({ route: '1' })).toBeCloseTo(400, -1);
  });

  it('the boardings of one counted trip, on every trip of its hour', async () => {
    const text = 'trip_id,stop_id,boardings\nR-0-0710,A,30';
    expect((await demandOn(timetable, text, { window: during('07:00', '08:00') })).boardings({ stop: 'A' })).toBeCloseTo(360, -1);
  });

  it('more riders than fit, with a warning', async () => {
    const { warnings } = await demandOn(timetable, 'station,start,end,entries\nA,7,9,20000');
    expect(warnings).toEqual([expect.stringContaining('The counts put more riders on R than the timetable has room for.')]);
  });
});
