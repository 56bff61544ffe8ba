import { afterAll, expect, test } from 'vitest';
import { InputError } from '#files';
import { PlannerThread, PlanningCancelled } from '#planning';
import { networkSchema } from '#settings';
import { at } from '#testing/timetable';
import { writeInputs } from '#testing/timetable-network';
import { closed, EVE, JOBS, LINES, MORNING, PLACES, respond, RIDERS, town } from '../../../test/scenarios/respond.js';

const inputs = writeInputs(LINES, PLACES, { jobs: JOBS, riders: RIDERS });
const settings = networkSchema.parse({
  id: 'town',
  inputs,
  planning: { threads: 2, search: { effort: 0.05, objective: 'restored' } },
});
const thread = await PlannerThread.start(settings);
afterAll(() => thread.close());

const network = await town();
const request = { outages: [closed(network, 'R')], window: MORNING, now: EVE };

test('a prepared planner on two threads gives the plan that a fresh one gives on one', async () => {
  await thread.prepare(at('06:00'));
  expect((await thread.plan(request)).plan).toEqual(await respond(network, request.outages));
});

test('aborting at the first plan cancels the search, and the next request is answered', async () => {
  const newer = new AbortController();
  await expect(thread.plan(request, { signal: newer.signal, onFirstPlan: () => newer.abort() })).rejects.toThrow(
    PlanningCancelled,
  );
  expect((await thread.plan(request)).plan.stage).toBe('final');
});

test('a fault in the input crosses the thread as one', async () => {
  const missing = networkSchema.parse({ id: 'town', inputs: { gtfs: ['no-such-feed.zip'] } });
  await expect(PlannerThread.start(missing)).rejects.toThrow(InputError);
});

test('a closed thread refuses work', async () => {
  const other = await PlannerThread.start(settings);
  await other.close();
  expect(other.isAlive).toBe(false);
  await expect(other.plan(request)).rejects.toThrow('has stopped');
});
