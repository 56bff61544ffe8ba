import { FEED } from '#testing/timetable';
import { onShuttle, planWith } from '../../../libs/dispatch/test/support.js';
import { outage, ScriptedSearch, startPlanner } from './support.js';

export const BUSES = [onShuttle('b0', '08:25', 6), onShuttle('b1', '08:35', 6), onShuttle('b2', '08:45', 6)];
const route = { feed: FEED, routeId: '1', name: '1' };
const figures = { headwayMinutes: 20, buses: 2, kmPerHour: 0, wins: 0, description: '' };
const measures = [{ id: 'shuttle', kind: 'shuttle' as const, route, stops: [], paths: [], ...figures }];

export let search: ScriptedSearch;

/** Run it before each test. Each plan has the first two buses that are not out. */
export function scriptBuses() {
  search = new ScriptedSearch();
  search.contentOf = ({ struck = [], overrides }) => {
    const out = [...struck.map(({ bus }) => bus), ...(overrides?.busesOut ?? [])];
    return { measures, buses: planWith(BUSES.filter(({ block }) => !out.includes(block.id)).slice(0, 2)).buses };
  };
}

export async function start(options = {}) {
  const running = await startPlanner(options);
  const { last, command, send, plan, clock, events } = running;
  const orderOf = (bus: string) => last('orders')!.orders.find((order) => order.bus === bus)!;
  return {
    ...running,
    orderOf,
    board: () => last('orders')!.orders.map(({ bus, kind, status }) => `${bus} ${kind} ${status}`),
    buses: () => plan()?.buses.blocks.map(({ id }) => id),
    answer: (bus: string, answer = 'accepted', id?: string) =>
      command({ type: 'answer-order', orderId: orderOf(bus).id, answer }, id),
    report: (live) =>
      send('live-buses', 'town', { version: 1, network: 'town', at: clock.now(), trips: [], ordered: [], ...live }),
    messages: (kind: string) =>
      events('notifications')
        .filter((each) => each.kind === kind)
        .map(({ message }) => message),
  };
}

export async function inIncident(options = {}) {
  const running = await start(options);
  await running.close(outage('A'));
  const { held } = running.proposals();
  if (held) await running.command({ type: 'approve-plan', planId: held.id });
  return running;
}

export const manual = { planning: { approval: 'manual' } };
