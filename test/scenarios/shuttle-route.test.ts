import { expect, test } from 'vitest';
import { closed, LINES, respond, town, twoLineTown } from './respond.js';

const signs = ({ measures }, kind) => [...new Set(measures.filter((m) => m.kind === kind).map(({ route }) => route.name))];

test.each([
  ['calls at the closed stations', 'C 0, D 8', 'SEV'],
  ['runs elsewhere', 'K 0, L 8', '1'],
])('where a rail replacement route %s, shuttles are signed accordingly', async (_where, calls, sign) => {
  const network = await town(`${LINES}\n 714 SEV on weekends: ${calls}`);
  const plan = await respond(network, closed(network, 'R'), { method: 'replacement', limits: { extraBuses: 4 } });
  expect(signs(plan, 'shuttle')).toEqual([sign]);
});

test('no two measures share a sign, unless the settings name one for every shuttle', async () => {
  const network = await twoLineTown();
  const outages = [closed(network, 'R:C..D'), closed(network, 'T:F')];
  const answer = (bus) => respond(network, outages, { method: 'replacement', limits: { extraBuses: 6 }, bus });

  const named = await answer({ shuttleRoute: '1' });
  expect(named.measures.map(({ route }) => route.name)).toEqual(['1', '1']);

  const plan = await answer({});
  expect(signs(plan, 'shuttle').sort()).toEqual(['1', '2']);
  for (const { id, route } of plan.measures) {
    const trips = plan.buses.added.filter(({ measureIds }) => measureIds.includes(id));
    const advised = plan.stations.flatMap(({ lines }) => lines).filter(({ measureId }) => measureId === id);
    expect(new Set([...trips, ...advised].map(({ routeId }) => routeId))).toEqual(new Set([route.routeId]));
  }
  expect(plan.outcome.restored).toBeCloseTo(named.outcome.restored, 6);
});
