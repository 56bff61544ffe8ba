import type { Measure, Outcome } from '#events';
import type { NetworkView, PlanView } from '../../src/views.js';
import { element, list, note, section, table, type Content } from '../dom.js';
import { headway, number, percent, signed } from '../format.js';
import { measureName } from '../lines.js';
import { situationOf } from '../situation.js';
import { localTime, planIn, shownPlan, shownSlot, state } from '../state.js';
import { pick } from './pick.js';

const METHOD_NAMES = { nothing: 'Doing nothing', replacement: 'Replacement bus', paper: 'Paper’s method' };

function shareBar(share: number): Content {
  const bar = element('span', { class: 'bar' });
  bar.style.setProperty('--share', String(Math.min(1, Math.max(0, share))));
  return element('span', { class: 'share' }, bar, percent(share));
}

function comparison(plan: PlanView): Content {
  const inForce = shownSlot() === 'plan' ? undefined : planIn('plan')?.outcome;
  const answers: [string, Outcome | undefined][] = [
    ['This plan', plan.outcome],
    ['Plan in force', inForce],
    ...(['paper', 'replacement', 'nothing'] as const).map((method): [string, Outcome | undefined] => [
      METHOD_NAMES[method],
      plan.baselines[method],
    ]),
  ];
  const rows = answers.flatMap(([name, outcome]) =>
    outcome
      ? [
          [
            name,
            shareBar(outcome.restored),
            signed(outcome.extraBuses),
            signed(outcome.extraKmPerHour),
            number(outcome.unmetLimits.length),
          ],
        ]
      : [],
  );
  const [time, { from, until }] = [localTime(), plan.measured];
  return element(
    'div',
    { class: 'comparison' },
    table(['Method', 'Loss won back', 'Extra buses', 'Bus-km an hour', 'Limits not met'], rows),
    note(
      `Measured from ${time.at(from)} to ${time.at(until)}. The hardest-hit tenth of town wins back ${percent(plan.outcome.restoredHardestHit)}.`,
      plan.stage === 'first' && ' The other methods follow with the final plan.',
    ),
  );
}

function measureRow(measure: Measure): Content[] {
  const name = pick(measureName(measure), { kind: 'measure', id: measure.id });
  return [name, headway(measure.headwayMinutes), number(measure.buses, 1), percent(measure.wins)];
}

function lineRows({ lines }: PlanView): Content[][] {
  return lines.map(({ route, headwayBeforeMinutes, headwayAfterMinutes, busesLent }) => [
    pick(`Line ${route.name}`, { kind: 'line', feed: route.feed, routeId: route.routeId }),
    headway(headwayBeforeMinutes),
    headway(headwayAfterMinutes),
    signed(-busesLent, 1),
  ]);
}

function withoutPlan(network: NetworkView): Content {
  if (shownSlot() === 'preview')
    return section('Preview', element('p', {}, network.preview?.error ?? 'The planner is working on it…'));
  if (shownSlot() === 'ready')
    return section(
      'Proposed closure',
      element('p', {}, 'No plan is ready for it. Confirming the closure cancels its trains, and buses are planned then.'),
    );
  const mode = network.approval === 'manual' ? 'holds each plan for an operator to approve' : 'publishes the plan by itself';
  const text =
    network.outages.length === 0
      ? `When a rail line closes, Stopgap cancels its trains in the feeds, works out which buses to extend, and ${mode}.`
      : situationOf(network, localTime()).text;
  return section('No plan in force', element('p', {}, text));
}

export function planPanel(): Content {
  const { network } = state;
  if (!network) return [];
  const plan = shownPlan();
  if (!plan) return withoutPlan(network);
  if (!plan.impact) return section('In words', list(plan.summary, 'bullets'));
  const unmet = plan.outcome.unmetLimits.map(({ message }) => message);
  return [
    element('p', { class: 'lead' }, plan.summary[0]),
    section('Beside the alternatives', comparison(plan)),
    unmet.length > 0 && section('Limits not met', list(unmet, 'bullets unmet')),
    plan.measures.length > 0 &&
      section(
        'New bus service',
        table(['Route', 'Every', 'Buses', 'Wins back'], plan.measures.map(measureRow)),
        plan.measures.length > 1 && note('Each share is what the plan would lose without that route alone.'),
      ),
    plan.lines.length > 0 &&
      section('Time between buses on the usual route', table(['Line', 'Before', 'After', 'Buses moved'], lineRows(plan))),
    plan.summary.length > 1 && section('More about the plan', list(plan.summary.slice(1), 'bullets')),
    plan.warnings.length > 0 && section('Warnings and assumptions', list(plan.warnings, 'bullets note')),
    note(`Made at ${localTime().at(plan.madeAt)} by the ${plan.method} method (${plan.id}).`),
  ];
}
