import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Action, Command } from '#events';
import { network } from '#testing/timetable';
import { ENTRIES_KEPT, Timeline } from '../src/timeline.js';
import { notification, NOW } from './harness.js';

const timetable = await network('rail R every 5: A 0, B 4, C 8\nbus 1 every 10: X 0, Y 6', {}, { names: { B: 'Market' } });

const command = (action: Action): Command => ({ version: 1, id: 'command', network: 'town', at: NOW, by: 'desk', action });

function entriesOf(events: Parameters<Timeline['add']>[0][]) {
  const timeline = new Timeline();
  for (const event of events) timeline.add(event);
  return timeline.entries(timetable);
}

it('is the same in whatever order, and however often, its events are delivered', () => {
  const events = Array.from({ length: ENTRIES_KEPT + 20 }, (_, second) =>
    notification({ message: `${second}`, at: NOW + second }),
  );
  const twice = [...events, ...events];
  const expected = entriesOf(events);
  expect(expected).toHaveLength(ENTRIES_KEPT);
  fc.assert(
    fc.property(fc.shuffledSubarray(twice, { minLength: twice.length }), (shuffled) => {
      expect(entriesOf(shuffled)).toEqual(expected);
    }),
    { numRuns: 10 },
  );
});

it('keeps a command through a flood of rejected messages', () => {
  const flood = Array.from({ length: 3 * ENTRIES_KEPT }, (_, n) =>
    notification({ kind: 'message-rejected', message: `${n}`, at: NOW + n }),
  );
  const entries = entriesOf([command({ type: 'withdraw-plan' }), ...flood]);
  expect(entries).toHaveLength(ENTRIES_KEPT + 1);
  expect(entries.at(-1)).toMatchObject({ by: 'desk', message: 'Withdrew the plan.' });
});

it('puts a command before what came of it in the same second', () => {
  const events = [
    notification({ kind: 'plan-published', service: 'planner' }),
    notification(),
    command({ type: 'withdraw-plan' }),
  ];
  expect(entriesOf(events).map(({ by }) => by)).toEqual(['planner', 'detector', 'desk']);
});

it.each<[Action, string]>([
  [{ type: 'declare-outage', closure: { routeId: 'R' }, period: {} }, 'Declared an outage: all of line R.'],
  [
    { type: 'correct-outage', outageId: 'o', closure: { routeId: 'R', fromStationId: 'B', toStationId: 'B', passThrough: true } },
    'Set the extent of an outage: line R at Market, with trains passing through.',
  ],
  [
    { type: 'preview-plan', overrides: { extraBuses: 1, protectedRoutes: ['town:1'] } },
    'Asked for a preview with 1 spare bus, line 1 protected.',
  ],
])('words a command with the names of the timetable (%#)', (action, message) => {
  expect(entriesOf([command(action)])[0].message).toBe(message);
});
