import { expect, test } from 'vitest';
import { moved } from '#geo';
import { network, ORIGIN } from '#testing/timetable';

/** Stops as `id: [metres east, metres north, name]`. Gives the stations of more than one stop, as 'name: id id'. */
async function joined(lines: string, stops: Record<string, [number, number, string?]>, parentStations = false) {
  const entries = Object.entries(stops);
  const places = Object.fromEntries(entries.map(([id, [east, north]]) => [id, moved(ORIGIN, east, north)]));
  const names = Object.fromEntries(entries.map(([id, [, , name = id]]) => [id, name]));
  const timetable = await network(
    lines,
    { W: moved(ORIGIN, -1000, 0), E: moved(ORIGIN, 1000, 0), ...places },
    { names, parentStations },
  );
  const stations = [...new Set(timetable.stops.map(({ index }) => timetable.stationOf(index)))];
  return stations
    .filter(({ stops }) => stops.length > 1)
    .map(({ name, stops }) => `${name}: ${stops.map(({ id }) => id).join(' ')}`);
}

const EACH_WAY = 'tram T at 08:00 one-way: W 0, a 2, E 4 \n tram T at 08:00 one-way: E 0, b 2, W 4';

test.each([
  ['Mill (EB)', 'Mill (WB)', 100, 'Mill'],
  ['Mill - Eastbound Platform', 'Mill - Westbound Platform', 300, 'Mill'],
  ['Hoża 03', 'Hoża 04', 190, 'Hoża'],
  ['Markt, Gleis 1', 'Markt', 90, 'Markt'],
  ['Pioneer Sq Stn - Bay C', 'Pioneer Sqr Stn - Bay A', 190, 'Pioneer Sq Stn - Bay C'],
  ['Pine St', 'Pike St', 115, 'Pine St'],
])('"%s" and "%s", which face each other %i m apart, are one station', async (a, b, metres, name) => {
  expect(await joined(EACH_WAY, { a: [0, 0, a], b: [metres, 0, b] })).toEqual([`${name}: a b`]);
});

test('platforms are paired where each direction is a route, and where one trip goes out and back', async () => {
  const stops = { a: [0, 0, 'Mill EB'], b: [250, 0, 'Mill WB'] } as const;
  expect(await joined(EACH_WAY.replace('tram T', 'tram U'), stops)).toEqual(['Mill: a b']);
  expect(await joined('tram T at 08:00 one-way: W 0, a 2, E 4, b 6, W 8', stops)).toEqual(['Mill: a b']);
});

test('stops of other names on the two streets of a one-way pair stay apart', async () => {
  expect(await joined(EACH_WAY, { a: [0, 0, 'Park'], b: [0, 220, 'Library'] })).toEqual([]);
  expect(await joined(EACH_WAY, { a: [0, 0, 'Michel-Ange Molitor'], b: [0, 370, 'Michel-Ange Auteuil'] })).toEqual([]);
});

test('each platform goes with its own partner, though the next station is nearer', async () => {
  const lines = 'tram T at 08:00 one-way: W 0, a 2, c 3, E 5 \n tram T at 08:00 one-way: E 0, d 2, b 3, W 5';
  const stops = { a: [0, 0, 'Mill 1'], b: [130, 0, 'Mill 2'], c: [200, 0, 'Quay 1'], d: [330, 0, 'Quay 2'] } as const;
  expect(await joined(lines, stops)).toEqual(['Mill: a b', 'Quay: c d']);
});

test('successive stations stay apart, however near and alike, and though another line calls between them', async () => {
  const lines = 'tram T at 08:00: W 0, a 2, b 3, E 5 \n metro M at 08:00: m 0, N 3';
  const stops = { a: [0, 0, 'Terminal 1'], b: [110, 0, 'Terminal 2'], m: [50, 0, 'Airport'], N: [0, 2000] } as const;
  expect(await joined(lines, stops)).toEqual(['Terminal 1: a m']);
});

test('parent stations are one only where they share a name, and each has a line or a direction of its own', async () => {
  const stops = { a: [0, 0, 'Canal'], b: [170, 0, 'Canal'] } as const;
  expect(await joined('tram T at 08:00: W 0, a 2 \n metro M feed city at 08:00: b 0, E 3', stops, true)).toEqual(['Canal: a b']);
  expect(await joined(EACH_WAY, stops, true)).toEqual(['Canal: a b']);
  expect(await joined('tram T at 08:00: W 0, a 2, E 4 \n tram T at 08:00: W 0, b 2, E 4', stops, true)).toEqual([]);
  expect(await joined(EACH_WAY, { a: [0, 0, '16th & Stout'], b: [0, 140, '16th & California'] }, true)).toEqual([]);
});

test('a bus stop is no part of the rail station beside it', async () => {
  const stops = { a: [0, 0, 'Mill'], b: [10, 0, 'Mill'] } as const;
  expect(await joined('tram T at 08:00: W 0, a 2 \n bus 1 at 08:00: b 0, E 3', stops)).toEqual([]);
});
