import type { Outcome } from '#events';
import { METHOD_NAMES } from '../../src/names.js';
import type { NetworkView, PlanView } from '../../src/views.js';
import { runInstead } from '../dialogs/edits.js';
import { button, element, note, section, table, type Content } from '../dom.js';
import { count, number, percent } from '../format.js';
import { canEdit, localTime } from '../state.js';

function row(name: string, outcome: Outcome, edit?: Content): Content[] {
  const { delayAvoided, restored, busesTold, unmetLimits } = outcome;
  return [
    [name, unmetLimits.length > 0 && note(`${count(unmetLimits.length, 'limit')} not met`)],
    delayAvoided === undefined ? '' : percent(delayAvoided),
    percent(restored),
    busesTold === undefined ? '' : number(busesTold),
    ...(canEdit() ? [edit] : []),
  ];
}

/** Every row is measured on this plan's outages, that of the plan in force too. */
export function comparisonSection(network: NetworkView, plan: PlanView, isInForce: boolean): Content {
  const { baselines, measured, outcome } = plan;
  const others = (['pulled', 'replacement', 'paper'] as const).flatMap((method) => {
    const [name, other] = [METHOD_NAMES[method], baselines[method]];
    if (!other || other.busesTold === 0 || method === plan.method) return [];
    return [
      row(
        name,
        other,
        button('Run', () => runInstead(network, method, other), { 'aria-label': `Run instead: ${name}` }),
      ),
    ];
  });
  const rows = [
    row('This plan', outcome),
    ...(baselines.inForce && !isInForce ? [row('Plan in force', baselines.inForce)] : []),
    ...others,
    row('Doing nothing', baselines.nothing),
  ];
  const time = localTime();
  return section(
    'Beside the alternatives',
    element(
      'div',
      { class: 'comparison' },
      table(['Plan', 'Delay avoided', 'Reach won back', 'Buses', ...(canEdit() ? ['Edit'] : [])], rows),
    ),
    note(
      `Reach is how easily people get to ${plan.opportunityName}, measured from ${time.at(measured.from)} to ${time.at(measured.until)}. `,
      `The hardest-hit tenth of town wins back ${percent(outcome.restoredHardestHit)}.`,
      plan.stage === 'first' && ' The alternatives follow with the final plan.',
    ),
  );
}
