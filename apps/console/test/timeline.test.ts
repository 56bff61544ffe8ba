import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Action, Command, Overrides } from '#events';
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

it('makes one entry of a round of accepted orders, and keeps a refusal apart', () => {
  const answers = ['accepted', 'accepted', 'accepted', 'refused', 'accepted'] as const;
  const events = answers.map((answer, n) => ({
    ...command({ type: 'answer-order', orderId: `${n}`, answer }),
    ...{ id: `${n}`, at: NOW + 10 * n, names: { [n]: `Bus 10${n}` } },
  }));
  const routine = notification({ kind: 'alert-received', message: 'Heard an alert.', at: NOW + 5 });
  expect(entriesOf([...events, routine]).map(({ message }) => message)).toEqual([
    'The driver of bus 104 accepted the order.',
    'The driver of bus 103 refused the order.',
    '3 drivers accepted their orders: bus 100, bus 101 and bus 102.',
    'Heard an alert.',
  ]);
});

it('keeps a decision through a day of accepted orders', () => {
  const calls = Array.from({ length: 2 * ENTRIES_KEPT }, (_, n) => ({
    ...command({ type: 'answer-order', orderId: `${n}`, answer: 'accepted' }),
    ...{ id: `${n}`, at: NOW + 1 + n },
  }));
  const entries = entriesOf([command({ type: 'withdraw-plan' }), ...calls]);
  expect(entries).toHaveLength(2);
  expect(entries[1].message).toBe('Withdrew the plan.');
});

it.each<[Overrides, Overrides, string]>([
  [{ droppedMeasures: ['a', 'b'] }, { droppedMeasures: ['a'] }, 'Dropped “Shuttle, B to C”.'],
  [{ droppedMeasures: [] }, { droppedMeasures: ['b'] }, 'Allowed “Shuttle, B to C” again.'],
  [{ keptMeasures: ['b'] }, { busesOut: ['1'] }, 'Chose to keep “Shuttle, B to C” in every plan.'],
  [{ busesOut: ['1'], protectedRoutes: ['1'] }, {}, 'Took bus 4711 out of the plan. Protected line 1.'],
  [{ extraBuses: 3 }, { extraBuses: 5 }, 'Allowed 3 spare buses instead of 5.'],
  [{ method: 'paper' }, { method: 'search' }, 'Switched to “Line extensions only”.'],
  [{ extraBuses: 3 }, { extraBuses: 3 }, 'Asked for an edit that changes nothing.'],
])('words only what an edit changed (%#)', (overrides, previous, message) => {
  const names = { a: 'Line 1 on to B', b: 'Shuttle, B to C', 1: 'Bus 4711' };
  expect(entriesOf([{ ...command({ type: 'edit-plan', overrides }), previous, names }])[0].message).toBe(message);
});

it.each<[Action, string]>([
  [{ type: 'approve-plan', planId: 'plan-5f3a' }, 'Approved a plan.'],
  [{ type: 'confirm-outage', outageId: 'o', planId: 'plan-5f3a' }, 'Confirmed a proposed closure and its plan.'],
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
