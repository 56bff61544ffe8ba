import type { Closure, Command, Overrides } from '#events';
import type { Timetable } from '#schedule';
import { formatLocal } from '#time';
import { counted, inSentence, listed } from '#wording';
import { describeEdit } from './edits.js';
import { findRouteName } from './route-name.js';

export type Answer = Command & { action: { type: 'answer-order' } };

export function isAnswer(command: Command): command is Answer {
  return command.action.type === 'answer-order';
}

function describeClosure({ feed, routeId, fromStationId, toStationId, passThrough }: Closure, timetable: Timetable): string {
  const stations = [...new Set([fromStationId, toStationId])]
    .filter((id) => id !== undefined)
    .map((id) => timetable.feeds.map(({ name }) => timetable.findStop(feed ?? name, id)).find(Boolean)?.name ?? id);
  const line = `line ${findRouteName(timetable, routeId, feed) ?? routeId}`;
  if (stations.length === 0) return `all of ${line}`;
  const where = stations.length === 1 ? `at ${stations[0]}` : `from ${stations[0]} to ${stations[1]}`;
  return `${line} ${where}${passThrough ? ', with trains passing through' : ''}`;
}

function describePreview({ extraBuses, protectedRoutes = [] }: Overrides, timetable: Timetable): string {
  const parts = [
    ...(extraBuses === undefined ? [] : [counted(extraBuses, 'spare bus', 'spare buses')]),
    ...protectedRoutes.map((id) => `line ${findRouteName(timetable, id) ?? id} protected`),
  ];
  return `Asked for a preview${parts.length > 0 ? ` with ${parts.join(', ')}` : ''}.`;
}

/** One sentence for one or more answers that are alike. */
export function describeAnswers(answers: readonly Answer[]): string {
  const buses = [...new Set(answers.map(({ action: { orderId }, names }) => inSentence(names?.[orderId] ?? 'a bus')))];
  const { answer } = answers[0].action;
  return buses.length === 1
    ? `The driver of ${buses[0]} ${answer} the order.`
    : `${buses.length} drivers ${answer} their orders: ${listed(buses, 12)}.`;
}

/** The timetable, and the names that the command carries, turn its ids into words. */
export function describeCommand(command: Command, timetable: Timetable): string {
  const { action, names, previous } = command;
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
      return `Confirmed a proposed closure${action.planId === undefined ? '' : ' and its plan'}.`;
    case 'end-outage':
      return 'Ended an outage.';
    case 'preview-plan':
      return describePreview(action.overrides, timetable);
    case 'edit-plan':
      return describeEdit(action.overrides, previous, { timetable, measureOrBus: (id) => names?.[id] ?? id });
    case 'answer-order':
      return describeAnswers([{ ...command, action }]);
    case 'approve-plan':
      return 'Approved a plan.';
    case 'withdraw-plan':
      return 'Withdrew the plan.';
  }
}
