import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadNetwork } from '#inputs';
import { FEED, near } from '#testing/timetable';
import { townNetwork, writeInputs } from '#testing/timetable-network';
import { closed, inShort, JOBS, LINES, PLACES, respond, town } from './respond.js';

/** The town with its trains in a feed of their own, and the calendar of one feed run out. */
function withExpired(feed) {
  const inputs = writeInputs(LINES.replace('rail R', 'rail R feed trains'), PLACES, { jobs: JOBS });
  writeFileSync(
    join(
      inputs.gtfs.find((folder) => folder.endsWith(feed)),
      'calendar.txt',
    ),
    'service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\ndaily,1,1,1,1,1,1,1,20250101,20251231',
  );
  return loadNetwork(FEED, inputs);
}

test.each(['town', 'trains'])('a plan says that the feed "%s" has run out', async (feed) => {
  const network = await withExpired(feed);
  const { warnings } = await respond(network, closed(network, 'R'));
  expect(warnings[0]).toContain(`The feed "${feed}" covers 2025-01-01 to 2025-12-31`);
});

test('a plan says that no bus runs', async () => {
  const network = await town(LINES.replaceAll(/bus (\d)/g, 'bus $1 on weekends'));
  expect((await respond(network, closed(network, 'R'))).warnings[0]).toMatch(/^No bus runs in the study area/);
});

test('of two outages too far apart for one study area, the one that takes most trains is answered and the other named', async () => {
  const places = { ...PLACES, K: near('A', 120_000, 'south') };
  const region = await townNetwork(`${LINES}\n rail F every 30: K 0, L 4, M 8, N 12`, places, { jobs: { ...JOBS, K: 500 } });
  const plan = await respond(region, [closed(region, 'F'), closed(region, 'R')]);
  expect(plan.stations.map(({ station }) => station.name).sort()).toEqual([...'ABCD']);
  expect(plan.outcome.restored).toBeGreaterThan(0.2);
  expect(plan.warnings).toContainEqual(
    expect.stringMatching(/^4 closed stations are outside the study area.*: [KN], [LM], [LM] and [KN]\.$/),
  );
});

test('a bus line that calls at a station and not at a stop is left alone, since no new trip may call there', async () => {
  const inputs = writeInputs(LINES, PLACES, { jobs: JOBS });
  const stops = join(inputs.gtfs[0], 'stops.txt');
  writeFileSync(stops, readFileSync(stops, 'utf8').replace(/^(Y,.*),0,/m, '$1,1,'));
  const network = await loadNetwork(FEED, inputs);
  const plan = await respond(network, closed(network, 'R'));
  expect(plan.outcome.restored).toBeGreaterThan(0.2);
  expect(plan.buses.added.flatMap(({ calls }) => calls).filter(({ stopId }) => stopId === 'Y')).toEqual([]);
});

test.each(['town:2', 'town/2'])('a protected line may be written %s', async (name) => {
  const network = await town();
  expect(inShort(await respond(network, closed(network, 'R'), { limits: { protectedRoutes: [name] } }))).not.toContain('thin 2');
});

test('a station whose platforms are spelt in two ways is listed once', async () => {
  const lines = LINES.replace('rail R every 5: A 0, B 4, C 8, D 12', '$&\n rail R every 5: A 0, B2 4, C 8, D 12');
  const names = { B: 'Cité Universitaire', B2: 'CITE-UNIVERSITAIRE' };
  const network = await townNetwork(lines, { ...PLACES, B2: near('B', 150) }, { jobs: JOBS, names });
  expect((await respond(network, closed(network, 'R'), { method: 'replacement' })).stations).toHaveLength(4);
});
