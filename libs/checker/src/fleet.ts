import type { Block } from '#events';
import { counted } from '#wording';
import type { Check, Submission } from './submission.js';

export const isSpare = ({ id, usual }: Block): boolean => /^spare-\d+$/.test(id) && usual?.trips.length === 0;

/** The buses with new work that they have not yet set out for. */
function toldBuses({ buses, from }: Submission): Block[] {
  return buses.blocks.filter(({ duties }) =>
    duties.some(({ kind, start, deadhead }) => kind !== 'scheduled' && start - deadhead >= from),
  );
}

export const sparesAreWithinBudget: Check = (submission) => {
  const over = toldBuses(submission).filter(isSpare).length - submission.limits.extraBuses;
  return over > 0
    ? [
        {
          limit: 'fleet',
          shortfall: over,
          message: `The orders need ${counted(over, 'spare bus', 'spare buses')} more than there are.`,
        },
      ]
    : [];
};

export const fewBusesAreTold: Check = (submission) => {
  const [told, allowed] = [toldBuses(submission).length, submission.limits.busesTold];
  const message = `${counted(told, 'bus gets', 'buses get')} new orders; the limit is ${allowed}.`;
  return told > allowed ? [{ limit: 'fleet', shortfall: told - allowed, message }] : [];
};
