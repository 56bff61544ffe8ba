import type { NetworkView } from '../../src/views.js';
import { overdueOrders } from '../board/board.js';
import { confirmApproval, confirmEnd, confirmProposal, confirmWithdrawal } from '../dialogs/confirmations.js';
import { correctOutage } from '../dialogs/outage-dialogs.js';
import { previewPlan } from '../dialogs/preview-dialog.js';
import { badge, button, byId, element, fill, type Content } from '../dom.js';
import { count } from '../format.js';
import { changesBuses, proposalSituation, situationOf, type Situation } from '../situation.js';
import {
  canCommand,
  filledSlots,
  localTime,
  openOrders,
  shownPlan,
  shownProposal,
  shownSlot,
  state,
  update,
  watch,
} from '../state.js';
import { troubles } from './health.js';

const SLOT_NAMES = { plan: 'In force', held: 'Held', preview: 'Preview', ready: 'Proposed' };

/** Once a bus that a plan would change has left, the plan no longer holds. */
export function hasPreviewLapsed(): boolean {
  return localTime().now > (state.network?.preview?.validUntil ?? Infinity);
}

function previewSituation(
  { overrides, plan, error, validUntil }: NonNullable<NetworkView['preview']>,
  network: NetworkView,
): Situation {
  const { extraBuses, protectedRoutes } = { ...network.limits, ...overrides };
  const protection = protectedRoutes.length > 0 ? ` and ${count(protectedRoutes.length, 'protected line')}` : '';
  const limits = count(extraBuses, 'spare bus', 'spare buses') + protection;
  if (error) return { tone: 'bad', label: 'Preview failed', text: error };
  if (!plan) return { tone: 'working', label: 'Preview', text: `Working out a plan with ${limits}…` };
  if (hasPreviewLapsed())
    return { tone: 'attention', label: 'Preview', text: `This plan with ${limits} is too old to approve. Preview it again.` };
  const deadline = validUntil === undefined ? '' : ` It can be approved until ${localTime().at(validUntil)}.`;
  return { tone: 'working', label: 'Preview', text: `This plan with ${limits} is not published.${deadline}` };
}

function currentSituation(): Situation {
  const { network, connection } = state;
  const time = localTime();
  if (connection === 'lost') {
    const age = network ? `This is how things stood at ${time.at(time.now, 'HH:mm:ss')}.` : 'The console does not answer.';
    return { tone: 'bad', label: 'Connection lost', text: `${age} Trying again…` };
  }
  if (!network) return { tone: 'working', label: 'Connecting', text: 'Waiting for the console…' };
  const isPreview = network.preview && shownSlot() === 'preview';
  const proposal = shownSlot() === 'ready' && shownProposal();
  const situation = isPreview
    ? previewSituation(network.preview!, network)
    : proposal
      ? proposalSituation(network, proposal, time)
      : situationOf(network, time);
  const problems = troubles();
  if (problems.length === 0) return situation;
  // With a source or a service down, "no outage" and "published" may no longer be true.
  return { ...situation, tone: situation.tone === 'bad' ? 'bad' : 'attention', text: [...problems, situation.text].join(' ') };
}

export function showStatus(): void {
  watch(
    () => Object.values(currentSituation()) as string[],
    () => {
      const { tone, label, text } = currentSituation();
      byId('status-bar').className = tone;
      fill(byId('status'), [badge(tone, label), element('span', {}, text)]);
      document.title = `${label} · Stopgap`;
      document.body.classList.toggle('stale', state.connection === 'lost');
    },
  );
}

function slotSwitch(network: NetworkView): Content {
  const proposals = filledSlots(network).filter((slot) => slot !== 'plan');
  const buttons = ['plan' as const, ...proposals].map((slot) =>
    button(SLOT_NAMES[slot], () => update({ wanted: slot }), { 'aria-pressed': String(slot === shownSlot()) }),
  );
  return proposals.length > 0 && element('div', { class: 'switch', role: 'group', 'aria-label': 'Plan to show' }, buttons);
}

/** Leads to the board from any tab, and from any plan that is being looked at. */
function callsButton(): Content {
  const [open, overdue] = [openOrders().length, overdueOrders().length];
  const showCalls = (): void => {
    update({ wanted: 'plan', tab: 'board' });
    byId('details').scrollIntoView();
    byId('board').focus({ preventScroll: true });
  };
  const label = overdue > 0 ? `${count(overdue, 'call')} overdue` : `${count(open, 'call')} to make`;
  return open > 0 && button(label, showCalls, { class: overdue > 0 ? 'danger' : 'primary', 'data-key': 'calls' });
}

export function decisions(): Content {
  const { network, map } = state;
  if (!network) return [];
  const [slot, plan] = [shownSlot(), shownPlan()];
  const unclear = network.outages.find(({ extent, proposed }) => extent === 'unknown' && !proposed);
  const proposal = shownProposal();
  const canApprove = slot === 'held' || (slot === 'preview' && !hasPreviewLapsed());
  const canPlan = network.outages.some(({ extent }) => extent !== 'unknown');
  return [
    callsButton(),
    slotSwitch(network),
    canCommand() && proposal && slot === 'ready'
      ? [
          button(plan ? 'Confirm and publish' : 'Confirm closure', () => confirmProposal(network, proposal, plan), {
            class: 'primary',
            'data-key': `confirm ${proposal.proposed.id}`,
          }),
          map && button('Correct extent', () => correctOutage(network, proposal)),
          proposal.extent === 'unknown' && button('Dismiss', () => confirmEnd(network, proposal), { class: 'wary' }),
        ]
      : canCommand() && [
          proposal?.status === 'active' && button('Review proposal', () => update({ wanted: 'ready' }), { class: 'primary' }),
          unclear && map && button('Confirm extent', () => correctOutage(network, unclear), { class: 'primary' }),
          canPlan && button('Preview another plan', () => previewPlan(network)),
          network.held &&
            slot === 'plan' &&
            button('Review held plan', () => update({ wanted: 'held' }), { class: 'primary', 'data-key': 'held' }),
          plan && canApprove && button('Approve', () => confirmApproval(network, plan), { class: 'primary', 'data-key': 'held' }),
          plan &&
            slot === 'plan' &&
            changesBuses(plan) &&
            button('Withdraw plan', () => confirmWithdrawal(network), { class: 'wary' }),
        ],
  ];
}
