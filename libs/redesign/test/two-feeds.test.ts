import { expect, test } from 'vitest';
import { busChangesOf, dispatch, Driving } from '#dispatch';
import { checkPlan } from '#redesign';
import { loadTimetable } from '#schedule';
import { planningSchema } from '#settings';
import { straightRoads } from '#streets';
import { at, during, writeFeed } from '#testing/timetable';

const timetable = await loadTimetable([writeFeed('bus 1 every 6: P 0, Q 12'), writeFeed('bus 1 every 6 feed other: K 0, L 12')]);
const driving = new Driving(timetable, straightRoads(1.3), { metresPerSecond: 6.5, dwell: 30, layover: 60 });
const thinned = (...frequencies) => ({ frequencies: new Map(frequencies.entries()), additions: [] });
const spans = [during('08:00', '12:00')];

function dispatched(design, time, previous?) {
  const now = at(time);
  const allowance = { spareBuses: 2, sparesOut: 0, sparesFrom: now, addedKilometres: true };
  const terms = { spans, now, frozenUntil: now, keepOperators: true, previous, ...allowance };
  const roster = dispatch(driving, design, terms);
  return { roster, buses: busChangesOf(driving, roster, terms) };
}

test('a trip that is cancelled in one feed is not taken for its namesake in another', () => {
  const design = thinned(2 / 3, 1 / 2);
  const problem = { settings: planningSchema.parse({ limits: { extraBuses: 2 } }), driving, stations: [] };
  const levels = { disrupted: Float64Array.of(1), planned: Float64Array.of(1) };
  expect(checkPlan({ problem, design, ...dispatched(design, '00:00'), spans, measured: spans[0], runs: [], ...levels })).toEqual(
    [],
  );
});

test('a bus keeps its number, though another feed has a trip of the same id and time', () => {
  const underWay = ({ blocks }) =>
    blocks.flatMap(({ id, duties }) =>
      duties
        .filter(({ start, end }) => start < at('10:05') && end > at('10:05'))
        .map(({ feed, tripId }) => `${id} ${feed} ${tripId}`),
    );
  const design = thinned(2 / 3, 2 / 3);
  const { buses } = dispatched(design, '00:00');
  expect(underWay(dispatched(design, '10:05', buses).buses).sort()).toEqual(underWay(buses).sort());
});
