import type { Period, TrackedOutage } from '#events';
import type { NetworkView } from '../../src/views.js';
import { send } from '../commands.js';
import { element, note } from '../dom.js';
import { localTime, state } from '../state.js';
import { closureFields, type ClosureFields } from './closure-fields.js';
import { field, openDialog } from './dialog.js';

/** Says back what the choices will do to riders' apps, just above the button that does it. */
function withConsequence(fields: ClosureFields, ...more: HTMLElement[]): HTMLElement {
  const consequence = element('p', { class: 'consequence', role: 'status' });
  const describe = (): void => {
    consequence.textContent = fields.read() ? `Riders’ apps will show ${fields.describe()}.` : '';
  };
  describe();
  return element('div', { class: 'fields', change: describe }, fields.content, more, consequence);
}

export function declareOutage(network: NetworkView): void {
  const fields = closureFields(state.map?.rail ?? []);
  const [start, end] = [1, 2].map(() => element('input', { type: 'datetime-local' }));
  const period = (): Period => ({ start: localTime().parse(start.value), end: localTime().parse(end.value) });
  const times = element(
    'div',
    { class: 'pair' },
    field('Starts', start, 'Leave empty for now.'),
    field('Ends', end, 'Leave empty if not known.'),
  );
  void openDialog({
    title: 'Declare an outage',
    content: withConsequence(fields, times, note(`Times are in ${localTime().zone}.`)),
    verb: 'Declare outage',
    isDangerous: true,
    submit: () => send(network.id, { type: 'declare-outage', closure: fields.read()!, period: period() }),
  });
}

export function correctOutage(network: NetworkView, outage: TrackedOutage): void {
  const fields = closureFields(state.map?.rail ?? [], outage);
  void openDialog({
    title: outage.extent === 'unknown' && !outage.proposed ? 'Confirm what is closed' : 'Correct what is closed',
    content: [outage.headline && element('blockquote', {}, outage.headline), note(outage.reason), withConsequence(fields)],
    verb: 'Set extent',
    isDangerous: true,
    submit: () => send(network.id, { type: 'correct-outage', outageId: outage.id, closure: fields.read()! }),
  });
}
