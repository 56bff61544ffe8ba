import { serviceNameSchema, type Action, type Closure, type Command, type Notification, type Overrides } from '#events';
import type { Timetable } from '#schedule';
import { formatLocal } from '#time';
import type { TimelineEntry } from './views.js';

/** Of routine entries and of the rest, each: a source that sends rubbish all night must not push out who did what. */
export const ENTRIES_KEPT = 300;
const ROUTINE_KINDS: readonly TimelineEntry['kind'][] = ['alert-received', 'message-rejected', 'feed-warning'];

type Event = Command | Notification;

function routeName(timetable: Timetable, routeId: string, feed?: string): string {
  const isNamed = (route: Timetable['routes'][number]): boolean =>
    (route.id === routeId && (feed ?? route.feed) === route.feed) ||
    [':', '/'].some((mark) => route.feed + mark + route.id === routeId);
  return timetable.routes.find(isNamed)?.name ?? routeId;
}

function describeClosure({ feed, routeId, fromStationId, toStationId, passThrough }: Closure, timetable: Timetable): string {
  const stations = [...new Set([fromStationId, toStationId])]
    .filter((id) => id !== undefined)
    .map((id) => timetable.feeds.map(({ name }) => timetable.findStop(feed ?? name, id)).find(Boolean)?.name ?? id);
  const line = `line ${routeName(timetable, routeId, feed)}`;
  if (stations.length === 0) return `all of ${line}`;
  const where = stations.length === 1 ? `at ${stations[0]}` : `from ${stations[0]} to ${stations[1]}`;
  return `${line} ${where}${passThrough ? ', with trains passing through' : ''}`;
}

function describeOverrides({ extraBuses, protectedRoutes = [] }: Overrides, timetable: Timetable): string {
  const parts = [
    ...(extraBuses === undefined ? [] : [`${extraBuses} spare ${extraBuses === 1 ? 'bus' : 'buses'}`]),
    ...protectedRoutes.map((id) => `line ${routeName(timetable, id)} protected`),
  ];
  return parts.length > 0 ? ` with ${parts.join(', ')}` : '';
}

function describeAction(action: Action, timetable: Timetable): string {
  switch (action.type) {
    case 'declare-outage': {
      const { start, end } = action.period;
      const at = (word: string, time?: number): string =>
        time === undefined ? '' : `, ${word} ${formatLocal(time, timetable.timeZone, 'd MMM HH:mm')}`;
      return `Declared an outage: ${describeClosure(action.closure, timetable)}${at('starting', start)}${at('until', end)}.`;
    }
    case 'correct-outage':
      return `Set the extent of an outage: ${describeClosure(action.closure, timetable)}.`;
    case 'confirm-outage':
      return `Confirmed a proposed closure${action.planId === undefined ? '' : ` and its plan (${action.planId})`}.`;
    case 'end-outage':
      return 'Ended an outage.';
    case 'preview-plan':
      return `Asked for a preview${describeOverrides(action.overrides, timetable)}.`;
    case 'edit-plan':
      return `Edited the plan${describeOverrides(action.overrides, timetable)}.`;
    case 'answer-order':
      return `Marked an order as ${action.answer}.`;
    case 'approve-plan':
      return `Approved a plan (${action.planId}).`;
    case 'withdraw-plan':
      return 'Withdrew the plan.';
  }
}

function entryOf(event: Event, timetable: Timetable): TimelineEntry {
  const { id, at } = event;
  if ('action' in event) {
    return {
      id,
      at,
      by: event.by,
      kind: 'command',
      severity: 'info',
      message: describeAction(event.action, timetable),
      commandId: id,
    };
  }
  return {
    id,
    at,
    by: event.service,
    kind: event.kind,
    severity: event.severity,
    message: event.message,
    commandId: event.commandId,
  };
}

/** Within one second, causes come before their effects, whichever topic was read first. */
function stageOf(event: Event): number {
  return 'action' in event ? 0 : serviceNameSchema.options.indexOf(event.service) + 1;
}

function inOrder(a: Event, b: Event): number {
  return a.at - b.at || stageOf(a) - stageOf(b);
}

/** The latest notifications and commands of one network, each once. */
export class Timeline {
  private readonly routine: Event[] = [];
  private readonly notable: Event[] = [];

  add(event: Event): void {
    const events = 'kind' in event && ROUTINE_KINDS.includes(event.kind) ? this.routine : this.notable;
    if (events.some(({ id }) => id === event.id)) return;
    events.splice(events.findLastIndex((earlier) => inOrder(earlier, event) <= 0) + 1, 0, event);
    if (events.length > ENTRIES_KEPT) events.shift();
  }

  /** Newest first. The timetable turns the ids in commands into names. */
  entries(timetable: Timetable): TimelineEntry[] {
    return [...this.routine, ...this.notable]
      .sort(inOrder)
      .reverse()
      .map((event) => entryOf(event, timetable));
  }
}
