import type { TrackedOutage } from '#events';
import type { NetworkView } from '../../src/views.js';
import { confirmEnd } from '../dialogs/confirmations.js';
import { correctOutage } from '../dialogs/outage-dialogs.js';
import { badge, button, element, note, section, type Content } from '../dom.js';
import { canCommand, localTime, state, update } from '../state.js';

function statusOf({ extent, status, proposed }: TrackedOutage): HTMLElement {
  if (extent === 'unknown') return badge('attention', proposed ? 'Proposed' : 'Extent unknown');
  return status === 'active' ? badge('bad', 'Closed now') : badge('calm', 'Planned');
}

function outageEntry(network: NetworkView, outage: TrackedOutage): HTMLElement {
  const { proposed } = outage;
  const correct = outage.extent === 'unknown' && !proposed ? 'Confirm extent' : 'Correct extent';
  return element(
    'article',
    { class: 'section' },
    element('h2', { class: 'title' }, outage.extent === 'unknown' ? (proposed ?? outage).title : outage.title),
    element('p', {}, statusOf(outage), ' ', localTime().describe(outage.periods, outage.knownSince)),
    outage.headline && element('blockquote', {}, outage.headline),
    proposed?.words && !outage.headline?.includes(proposed.words) && element('blockquote', {}, proposed.words),
    note(outage.reason),
    proposed && outage.extent !== 'unknown' && element('p', {}, badge('attention', 'Change proposed'), ' ', proposed.title),
    proposed &&
      element(
        'div',
        { class: 'buttons' },
        button('Review proposal', () => update({ wanted: 'ready', wantedProposal: outage.id }), {
          'data-key': `review ${outage.id}`,
        }),
      ),
    canCommand() &&
      element(
        'div',
        { class: 'buttons' },
        state.map && button(correct, () => correctOutage(network, outage), { 'data-key': `correct ${outage.id}` }),
        button('End outage', () => confirmEnd(network, outage), { class: 'wary', 'data-key': `end ${outage.id}` }),
      ),
  );
}

function urgencyOf({ extent, status }: TrackedOutage): number {
  return Number(status === 'active') * 2 + Number(extent === 'unknown');
}

export function outagesPanel(): Content {
  const { network } = state;
  if (!network) return [];
  if (network.outages.length === 0) {
    return section(
      'No outage',
      element('p', {}, 'An outage appears here when an alert closes a rail line, or an operator declares one.'),
    );
  }
  return network.outages.toSorted((a, b) => urgencyOf(b) - urgencyOf(a)).map((outage) => outageEntry(network, outage));
}
