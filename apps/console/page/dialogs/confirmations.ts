import type { TrackedOutage } from '#events';
import type { NetworkView, PlanView } from '../../src/views.js';
import { send, showFailure } from '../commands.js';
import { element, facts, list } from '../dom.js';
import { count, percent } from '../format.js';
import type { Proposal } from '../proposals.js';
import { proposedCalls, update } from '../state.js';
import { openDialog } from './dialog.js';

/** Approves the plan that was on the screen: if a newer one has taken its place, the command is refused. */
export function confirmApproval(network: NetworkView, plan: PlanView): void {
  const { outcome, trips } = plan;
  const drivers = proposedCalls()?.length ?? outcome.busesTold;
  const unmet = outcome.unmetLimits.map(({ message }) => message);
  void openDialog({
    title: 'Publish this plan?',
    content: [
      element('p', {}, 'It goes into force, and its calls go on the dispatch board. You can read them first, under Dispatch.'),
      facts([
        outcome.delayAvoided !== undefined && ['Riders’ delay avoided', percent(outcome.delayAvoided)],
        ['Lost reach won back', percent(outcome.restored)],
        drivers !== undefined && ['Drivers to tell', String(drivers)],
        ['Spare buses', String(outcome.extraBuses)],
        ['Bus trips', `${trips.added} new, ${trips.retimed} retimed, ${trips.dropped} cancelled`],
        ['Lines changed', String(outcome.linesTouched)],
      ]),
      unmet.length > 0 && [element('h3', {}, `${count(unmet.length, 'limit')} not met`), list(unmet, 'bullets')],
    ],
    verb: 'Publish',
    submit: async () => {
      await send(network.id, { type: 'approve-plan', planId: plan.id });
      update({ wanted: undefined });
    },
  });
}

/** One click and no dialog: the closure and its plan are what the screen shows, and a changed proposal is refused. */
export function confirmProposal(network: NetworkView, { id, proposed }: Proposal, plan: PlanView | undefined): void {
  send(network.id, { type: 'confirm-outage', outageId: id, proposalId: proposed.id, planId: plan?.id }).catch(showFailure);
}

export function confirmWithdrawal(network: NetworkView): void {
  void openDialog({
    title: 'Withdraw the plan?',
    content: list(
      [
        'The new bus trips leave riders’ apps at once. Buses that are under way finish their trips.',
        'The trains stay cancelled.',
        'No other plan is published for these outages until an operator approves one.',
      ],
      'bullets',
    ),
    verb: 'Withdraw',
    isDangerous: true,
    submit: () => send(network.id, { type: 'withdraw-plan' }),
  });
}

export function confirmEnd(network: NetworkView, outage: TrackedOutage): void {
  const effect =
    outage.extent === 'unknown'
      ? 'It leaves the console. Riders were told nothing of it, so no feed changes.'
      : 'Its trains return to riders’ apps at once, and the buses sent to it go back to their timetable.';
  void openDialog({
    title: 'End this outage?',
    content: [element('p', {}, element('strong', {}, outage.title)), element('p', {}, effect)],
    verb: 'End outage',
    isDangerous: true,
    submit: () => send(network.id, { type: 'end-outage', outageId: outage.id }),
  });
}
