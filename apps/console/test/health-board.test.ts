import { expect, it } from 'vitest';
import type { HealthEvent } from '#events';
import { HealthBoard } from '../src/health-board.js';

/** Each heartbeat is [second, instance, status]. */
function plannersAt(second: number, ...heartbeats: [number, string, HealthEvent['status']][]) {
  const board = new HealthBoard();
  for (const [heard, instance, status] of heartbeats)
    board.hear({ version: 1, service: 'planner', instance, status, sentAtMs: 0 }, heard * 1000);
  const planners = board.report(second * 1000).services.filter(({ service }) => service === 'planner');
  return planners.map(({ instance = 'planner', status }) => `${instance} ${status}`);
}

it('reports a service that never spoke as missing, except the optional ingest', () => {
  expect(new HealthBoard().report(0).services.map(({ service, status }) => `${service} ${status}`)).toEqual(
    ['detector', 'planner', 'publisher', 'console'].map((service) => `${service} missing`),
  );
});

it('reports a service as lost after three missed heartbeats', () => {
  expect(plannersAt(30, [0, 'a', 'ready'])).toEqual(['a ready']);
  expect(plannersAt(40, [0, 'a', 'ready'])).toEqual(['a lost']);
});

it('forgets a process that stopped cleanly as soon as another has taken over', () => {
  expect(plannersAt(60, [0, 'a', 'stopped'])).toEqual(['a stopped']);
  expect(plannersAt(10, [0, 'a', 'stopped'], [5, 'b', 'ready'])).toEqual(['b ready']);
});

it('shows a lost replica beside a working one for five minutes', () => {
  expect(plannersAt(100, [0, 'b', 'ready'], [5, 'a', 'ready'], [95, 'b', 'ready'])).toEqual(['a lost', 'b ready']);
  expect(plannersAt(400, [0, 'b', 'ready'], [5, 'a', 'ready'], [395, 'b', 'ready'])).toEqual(['b ready']);
});

it.each(['ready', 'failing'] as const)('forgets a process that died while %s, once it has been started again', (status) => {
  expect(plannersAt(60, [0, 'a', status], [20, 'b', 'starting'], [55, 'b', 'ready'])).toEqual(['b ready']);
  expect(plannersAt(100, [0, 'a', status], [20, 'b', status], [95, 'c', 'ready'])).toEqual(['c ready']);
});

it('still shows one of two lost replicas when only one has been started again', () => {
  expect(plannersAt(100, [0, 'b', 'ready'], [1, 'a', 'ready'], [10, 'b', 'ready'], [95, 'c', 'ready'])).toEqual([
    'b lost',
    'c ready',
  ]);
});

it("does not vouch for a source on a lost detector's word", () => {
  const board = new HealthBoard();
  const sources = [{ network: 'town', name: 'agency', silent: false }];
  board.hear({ version: 1, service: 'detector', instance: 'a', status: 'ready', sentAtMs: 0, sources }, 0);
  expect(board.report(10_000).sources).toEqual(sources);
  expect(board.report(60_000).sources).toEqual([]);
});
