import type { BusLine, NetworkView } from '../../src/views.js';
import { send } from '../commands.js';
import { element, note } from '../dom.js';
import { fullName, isSameLine } from '../lines.js';
import { shownPlan, shownSlot, state, update } from '../state.js';
import { choice, field, openDialog } from './dialog.js';

function idOf({ feed, routeId }: BusLine): string {
  return `${feed}:${routeId}`;
}

function isListed(line: BusLine, ids: readonly string[]): boolean {
  return [idOf(line), `${line.feed}/${line.routeId}`, line.routeId].some((id) => ids.includes(id));
}

/** Offers the lines that the plan changes and those already protected: protecting any other would change nothing. */
export function previewPlan(network: NetworkView): void {
  const plan = shownPlan();
  const { extraBuses, protectedRoutes } = { ...network.limits, ...(shownSlot() === 'preview' && network.preview?.overrides) };
  const changed = [...(plan?.lines ?? []), ...(plan?.measures.filter(({ kind }) => kind === 'extension') ?? [])];
  const boxes = (state.map?.buses ?? [])
    .filter((line) => isListed(line, protectedRoutes) || changed.some(({ route }) => isSameLine(route, line)))
    .map((line) => {
      const disabled = isListed(line, network.alwaysProtected);
      return {
        line,
        input: element('input', { type: 'checkbox', checked: disabled || isListed(line, protectedRoutes), disabled }),
      };
    });
  const spare = element('input', { type: 'number', min: 0, max: 1000, step: 1, required: true, value: extraBuses });
  const choices = boxes.map(({ line, input }) => choice(fullName(line), input));

  void openDialog({
    title: 'Preview another plan',
    content: [
      field('Spare buses', spare, 'Buses and drivers that the depot can add to the timetable’s.'),
      boxes.length > 0 &&
        element(
          'fieldset',
          {},
          element('legend', {}, 'Protect these lines from any change'),
          element('div', { class: 'columns' }, choices),
        ),
      note('A preview publishes nothing. You can approve it once you have seen it.'),
    ],
    verb: 'Preview',
    submit: async () => {
      const ticked = boxes.filter(({ input }) => input.checked && !input.disabled).map(({ line }) => idOf(line));
      const overrides = { extraBuses: spare.valueAsNumber, protectedRoutes: ticked };
      const { id } = await send(network.id, { type: 'preview-plan', overrides });
      update({ awaitedPreview: id, tab: 'plan' });
    },
  });
  spare.select();
}
