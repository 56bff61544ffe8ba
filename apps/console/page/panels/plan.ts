import type { Measure, Outcome } from '#events';
import type { NetworkView, PlanView } from '../../src/views.js';
import { element, list, note, section, table, type Content } from '../dom.js';
import { headway, number, percent, roughly, signed } from '../format.js';
import { measureName } from '../lines.js';
import { situationOf } from '../situation.js';
import { localTime, planIn, shownPlan, shownSlot, state } from '../state.js';
import { pick } from './pick.js';

const METHOD_NAMES = {
  nothing: 'Doing nothing',
  replacement: 'Replacement bus',
  pulled: 'Shuttle with pulled buses',
  paper: 'Paper’s method',
};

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
    ...(['pulled', 'replacement', 'paper', 'nothing'] as const).map((method): [string, Outcome | undefined] => [
      METHOD_NAMES[method],
      plan.baselines[method],
    ]),
  ];
  const rows = answers.flatMap(([name, outcome]) =>
    outcome
      ? [
          [
            name,
            outcome.delayAvoided === undefined ? '' : percent(outcome.delayAvoided),
            shareBar(outcome.restored),
            outcome.busesTold === undefined ? '' : number(outcome.busesTold),
            number(outcome.unmetLimits.length),
          ],
        ]
      : [],
  );
  const [time, { from, until }] = [localTime(), plan.measured];
  return element(
    'div',
    { class: 'comparison' },
    table(['Method', 'Delay avoided', 'Loss won back', 'Buses to tell', 'Limits not met'], rows),
    note(
      `Measured from ${time.at(from)} to ${time.at(until)}. The hardest-hit tenth of town wins back ${percent(plan.outcome.restoredHardestHit)}.`,
      plan.stage === 'first' && ' The other methods follow with the final plan.',
    ),
  );
}

function riders({ outcome, crowding, whatIfs = [] }: PlanView): Content {
  const figures = outcome.riders;
  if (!figures?.affected || !crowding) return [];
  const time = localTime();
  const trips = crowding.fullestTrips.map(({ route, start, from, riders: load, capacity }) => [
    `Line ${route.name} from ${from.name} at ${time.at(start)}`,
    `${number(load)} of ${number(capacity)}`,
  ]);
  const stops = crowding.fullestStops.map(({ stop, leftBehind }) => [stop.name, roughly(leftBehind)]);
  const fleets = whatIfs
    .filter(({ setting }) => setting === 'limits.extraBuses')
    .map(({ value, delayAvoided, restored }) => [String(value), percent(delayAvoided), percent(restored)]);
  return [
    section(
      'Riders',
      element(
        'p',
        {},
        `About ${roughly(figures.affected)} riders are affected. They lose ${roughly(figures.delayHoursWithNoPlan)} hours with no plan, and ${roughly(figures.delayHours)} with this one. ${roughly(figures.helped)} arrive ten minutes or more sooner, and ${roughly(figures.harmed)} later.`,
      ),
      trips.length > 0 && table(['Fullest trips', 'Riders'], trips),
      stops.length > 0 && table(['Fullest stops', 'Find no room'], stops),
      note(crowding.description),
    ),
    fleets.length > 0 && section('With more spare buses', table(['Spare buses', 'Delay avoided', 'Loss won back'], fleets)),
  ];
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
    riders(plan),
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
