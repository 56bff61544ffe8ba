import { expect, test } from 'vitest';
import { busChangesOf, dispatch, Driving } from '#dispatch';
import { straightRoads } from '#streets';
import { at, during, FEED, near, network, stopOf } from '#testing/timetable';

test('where a scheduled hop is too fast for a new trip, the blocks allow for the slower time', async () => {
  const timetable = await network('rail R every 5: A 0, B 4\n bus 1 every 10: Z 0, X 10', {
    Z: near('B', 800),
    X: near('B', 15_800),
  });
  const driving = new Driving(timetable, straightRoads(1.3), { metresPerSecond: 6.5, dwell: 30, layover: 60 });
  const [B, Z] = [...'BZ'].map((id) => stopOf(timetable, id).index);
  const extension = {
    kind: 'extension',
    route: timetable.findRoute(FEED, '1').index,
    terminal: Z,
    share: 1,
    out: [B],
    back: [B],
  };
  const now = at('00:00');
  const allowance = { spareBuses: 3, sparesOut: 0, sparesFrom: now, addedKilometres: true };
  const terms = { spans: [during('08:00', '12:00')], now, frozenUntil: now, keepOperators: true, ...allowance };
  const { added, blocks } = busChangesOf(
    driving,
    dispatch(driving, { frequencies: new Map(), additions: [extension] }, terms),
    terms,
  );

  const duties = new Map(blocks.flatMap((block) => block.duties).map((duty) => [duty.tripId, duty]));
  expect(added.length).toBeGreaterThan(20);
  for (const { id, calls } of added) {
    expect(duties.get(id)).toMatchObject({ start: calls[0].departure, end: calls.at(-1).arrival });
    // 15 km at 60 km/h.
    expect(calls.at(-1).arrival - calls[0].departure).toBeGreaterThan(15 * 60);
  }
});
