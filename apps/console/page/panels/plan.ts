import { METHOD_NAMES } from '../../src/names.js';
import type { NetworkView, PlanView } from '../../src/views.js';
import { element, list, note, section, type Content } from '../dom.js';
import { situationOf } from '../situation.js';
import { isOutdated, localTime, shownPlan, shownSlot, state } from '../state.js';
import { comparisonSection } from './plan-comparison.js';
import { crowdingSection, ridersSection, sparesSection } from './plan-riders.js';
import { editsSection, linesSection, measuresSection } from './plan-routes.js';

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

/** The buses still run as it says, but what they achieve has to be measured again. */
function outdatedPlan(network: NetworkView, plan: PlanView): Content {
  const next = network.held ? 'The held plan has today’s figures, for this plan too.' : 'New figures come with the next plan.';
  return [
    element('p', { class: 'consequence' }, `The closure has changed since this plan was made. ${next}`),
    editsSection(network),
    measuresSection(network, plan),
    linesSection(plan),
  ];
}

export function planPanel(): Content {
  const { network } = state;
  if (!network) return [];
  const [plan, isInForce] = [shownPlan(), shownSlot() === 'plan'];
  if (!plan) return [withoutPlan(network), editsSection(network)];
  if (!plan.impact) return [section('In words', list(plan.summary, 'bullets')), editsSection(network)];
  if (isOutdated(plan)) return outdatedPlan(network, plan);
  const unmet = plan.outcome.unmetLimits.map(({ message }) => message);
  return [
    element('p', { class: 'lead' }, plan.summary[0]),
    ridersSection(plan, isInForce),
    editsSection(network),
    measuresSection(network, plan),
    unmet.length > 0 && section('Limits not met', list(unmet, 'bullets unmet')),
    crowdingSection(plan),
    sparesSection(network, plan),
    comparisonSection(network, plan, isInForce),
    linesSection(plan),
    // With new service, the tables above say all that the other sentences do.
    plan.measures.length === 0 &&
      plan.summary.length > 1 &&
      section('More about the plan', list(plan.summary.slice(1), 'bullets')),
    plan.warnings.length > 0 && section('Warnings and assumptions', list(plan.warnings, 'bullets note')),
    note(`${METHOD_NAMES[plan.method]}, made at ${localTime().at(plan.madeAt)} (${plan.id}).`),
  ];
}
