import type { Method, Outcome, Overrides } from '#events';
import { busName } from '#wording';
import { METHOD_NAMES } from '../../src/names.js';
import type { NetworkView, PlanView } from '../../src/views.js';
import { send, showFailure } from '../commands.js';
import { element, facts, note, type Content } from '../dom.js';
import { count, number, percent } from '../format.js';
import { shownSlot, state } from '../state.js';
import { field, openDialog } from './dialog.js';

type MeasureView = PlanView['measures'][number];

/** An edit gives a whole list, so the list is read when the edit is sent: another desk may have added to it meanwhile. */
function adding(list: 'droppedMeasures' | 'keptMeasures' | 'busesOut', id: string): Overrides {
  return { [list]: [...new Set([...(state.network?.limits[list] ?? []), id])] };
}

function confirmEdit(network: NetworkView, title: string, verb: string, content: Content, read: () => Overrides): void {
  const effect =
    network.approval === 'manual' ? 'The changed plan waits for approval.' : 'Changed orders go on the dispatch board.';
  void openDialog({
    title,
    content: [content, note(`${effect} You can undo this under Plan.`)],
    verb,
    submit: () => send(network.id, { type: 'edit-plan', overrides: read() }),
  });
}

export function dropMeasure(network: NetworkView, measure: MeasureView): void {
  const effect = `It ends once the trips under way are finished, and nothing takes its place. It uses ${count(measure.busIds.length, 'bus', 'buses')}. The rest of the plan stands.`;
  const content = [element('p', {}, element('strong', {}, measure.name)), element('p', {}, effect)];
  confirmEdit(network, 'Drop this route?', 'Drop route', content, () => adding('droppedMeasures', measure.id));
}

/** It changes nothing for riders or drivers, so it needs no confirmation. */
export function keepMeasure(network: NetworkView, { id }: MeasureView): void {
  send(network.id, { type: 'edit-plan', overrides: adding('keptMeasures', id) }).catch(showFailure);
}

export function takeBusOut(network: NetworkView, chosen?: string): void {
  const board = shownSlot() === 'plan' ? state.orders : state.proposedOrders;
  const orders = board?.orders.filter(({ kind, status }) => kind !== 'stand-down' && status !== 'refused') ?? [];
  const options = [...new Map(orders.map((order) => [order.bus, order])).values()]
    .map((order) => ({ id: order.bus, name: busName(order) + (order.line === undefined ? '' : `, line ${order.line}`) }))
    .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))
    .map(({ id, name }) => element('option', { value: id, selected: id === chosen }, name));
  const picker = element('select', { required: true }, element('option', { value: '' }, 'Choose a bus'), options);
  const content = field(
    'Bus',
    picker,
    'It finishes the trip that it is on and gets no other order. Another bus takes over if one can.',
  );
  confirmEdit(network, 'Take a bus out of the plan', 'Take out', content, () => adding('busesOut', picker.value));
}

export function changeSpares(network: NetworkView, value = network.limits.extraBuses): void {
  const spares = element('input', { type: 'number', min: 0, max: 1000, step: 1, required: true, value });
  const content = field('Spare buses', spares, `The plan may now use ${network.limits.extraBuses}. The rest of it stands.`);
  confirmEdit(network, 'Change the spare buses', 'Change', content, () => ({ extraBuses: spares.valueAsNumber }));
  spares.select();
}

export function runInstead(network: NetworkView, method: Method, { delayAvoided, restored, busesTold }: Outcome): void {
  const content = [
    element('p', {}, element('strong', {}, METHOD_NAMES[method])),
    element('p', {}, 'It takes the place of the whole plan, so most drivers get a new order or stand down.'),
    facts([
      delayAvoided !== undefined && ['Delay avoided', percent(delayAvoided)],
      ['Lost reach won back', percent(restored)],
      busesTold !== undefined && ['Buses that it needs', number(busesTold)],
    ]),
  ];
  confirmEdit(network, 'Run this instead?', 'Run instead', content, () => ({ method }));
}

export function undoEdit(network: NetworkView, { description, undo }: NetworkView['edits'][number]): void {
  void openDialog({
    title: 'Undo this edit?',
    content: [
      element('p', {}, element('strong', {}, description)),
      note('The planner takes it back, and changes as few orders as it can.'),
    ],
    verb: 'Undo edit',
    submit: () => {
      const overrides = state.network?.edits.find((edit) => edit.description === description)?.undo ?? undo;
      return send(network.id, { type: 'edit-plan', overrides });
    },
  });
}
