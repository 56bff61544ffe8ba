import { expect, test } from 'vitest';
import { near } from '#testing/timetable';
import { townNetwork } from '#testing/timetable-network';
import { closed, JOBS, LINES, PLACES, respond, town } from './respond.js';

const signs = ({ measures }, kind) => [...new Set(measures.filter((m) => m.kind === kind).map(({ route }) => route.name))];

test.each([
  ['calls at the closed stations', 'C 0, D 8', 'SEV'],
  ['runs elsewhere', 'K 0, L 8', '1'],
])('where a rail replacement route %s, shuttles are signed accordingly', async (_where, calls, sign) => {
  const network = await town(`${LINES}\n 714 SEV on weekends: ${calls}`);
  const plan = await respond(network, closed(network, 'R'), { method: 'replacement', limits: { extraBuses: 4 } });
  expect(signs(plan, 'shuttle')).toEqual([sign]);
});

test('a shuttle is not signed as a line that the plan extends, unless the settings say so', async () => {
  const places = { ...PLACES, K: near('B', 1200, 'south') };
  const network = await townNetwork(`${LINES}\n bus 3 every 30: K 0, L 8`, places, { jobs: JOBS });
  const answer = (bus) => respond(network, closed(network, 'R:C..D'), { limits: { extraBuses: 24 }, bus });

  const named = await answer({ shuttleRoute: '1' });
  expect([signs(named, 'extension'), signs(named, 'shuttle')]).toEqual([['1'], ['1']]);

  const plan = await answer({});
  expect([signs(plan, 'extension'), signs(plan, 'shuttle')]).toEqual([['1'], ['3']]);
  const shuttleIds = plan.measures.filter(({ kind }) => kind === 'shuttle').map(({ id }) => id);
  const trips = plan.buses.added.filter(({ measureIds }) => shuttleIds.includes(measureIds[0]));
  const advised = plan.stations.flatMap(({ lines }) => lines).filter(({ measureId }) => shuttleIds.includes(measureId));
  expect(new Set([...trips, ...advised].map(({ routeId }) => routeId))).toEqual(new Set(['3']));
  expect(plan.outcome.restored).toBeCloseTo(named.outcome.restored, 6);
});
