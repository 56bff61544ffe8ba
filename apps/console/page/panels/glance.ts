import type { Outcome, TrackedOutage } from '#events';
import type { NetworkView, PlanView } from '../../src/views.js';
import { element, type Content } from '../dom.js';
import { count, number, percent, roughly, signed } from '../format.js';
import { closes, isOnLine } from '../lines.js';
import type { Proposal } from '../proposals.js';
import { changesBuses } from '../situation.js';
import {
  assessedPlan,
  isOutdated,
  localTime,
  openOrders,
  proposedCalls,
  shownPlan,
  shownProposal,
  shownSlot,
  state,
} from '../state.js';

/** In characters: a longer title is set smaller, over two lines. */
const SHORT_TITLE = 18;
const OUTAGES_LISTED = 3;

function card(question: string, answer: Content, ...details: Content[]): HTMLElement {
  const lines = details.map((detail) => detail && element('p', {}, detail));
  return element('div', { class: 'card' }, element('h2', {}, question), element('p', { class: 'answer' }, answer), lines);
}

function figure(value: string, meaning: string): Content {
  return [element('strong', {}, value), ` ${meaning}`];
}

/** Some feeds have an id for each direction of a station, so the ids themselves cannot be counted. */
function countClosedStations(outage: TrackedOutage): number {
  const stations = state.map?.rail.filter((line) => isOnLine(outage, line)).flatMap((line) => line.stations) ?? [];
  return new Set(stations.filter((station) => closes(outage, station)).map(({ name }) => name)).size;
}

function whatIsProposed(outage: Proposal): HTMLElement {
  const { title } = outage.proposed;
  const closed = countClosedStations({ ...outage, ...outage.proposed });
  return card(
    'What may be closed',
    element('b', { title }, title),
    `${count(closed, 'station')}; not confirmed`,
    localTime().describe(outage.periods, outage.knownSince),
  );
}

function whatClosed({ outages }: NetworkView): HTMLElement {
  const active = outages.filter(({ status }) => status === 'active');
  const shown = active.length > 0 ? active : outages;
  const question = shown === active || outages.length === 0 ? 'What closed' : 'What will close';
  if (shown.length === 0) return card(question, 'Nothing', 'No rail outage is known.');
  if (shown.length > 1) {
    const titles = shown.slice(0, OUTAGES_LISTED).map(({ title }) => element('span', { class: 'outage', title }, title));
    const more = shown.length > OUTAGES_LISTED && `${shown.length - OUTAGES_LISTED} more under Outages`;
    return card(question, figure(String(shown.length), 'outages'), ...titles, more);
  }
  const [{ title, extent, periods, knownSince }] = shown;
  const closed = countClosedStations(shown[0]);
  const stations = closed > 0 ? `${count(closed, 'station')} closed` : 'No station closed';
  if (!state.map) return card(question, element('b', {}, title));
  return card(
    question,
    title.length > SHORT_TITLE ? element('b', { title }, title) : element('strong', {}, title),
    {
      unknown: 'Extent not confirmed',
      line: `The whole line: ${count(closed, 'station')}`,
      stations: `${stations}; trains pass through`,
      segment: stations,
    }[extent],
    localTime().describe(periods, knownSince),
  );
}

function whoLostOut({ outages, isPlanOutdated }: NetworkView, plan: PlanView | undefined): HTMLElement {
  const question =
    shownSlot() === 'ready'
      ? 'Who would lose out'
      : outages.length > 0 && outages.every(({ status }) => status === 'planned')
        ? 'Who will lose out'
        : 'Who lost out';
  if (outages.length === 0) return card(question, 'Nobody');
  if (!plan && isPlanOutdated) return card(question, 'Being measured again', 'The closure has changed.');
  if (!plan?.impact) return card(question, 'Not measured', 'The loss is measured with each plan.');
  const { threshold, tilesHit, residentsHit, worst } = plan.impact;
  const squareKm = tilesHit * (plan.tileMetres / 1000) ** 2;
  const [amount, unit] = residentsHit === undefined ? [number(squareKm, 1), 'km² of town'] : [roughly(residentsHit), 'residents'];
  const { riders } = plan.outcome;
  const reach = `lost ${percent(threshold)} or more of ${tilesHit > 0 && residentsHit !== undefined ? 'their' : 'its'} reach to ${plan.opportunityName}`;
  if (riders?.affected) {
    const delay = `${roughly(riders.delayHoursWithNoPlan)} hours of delay with no plan`;
    const who = plan.crowding?.source === 'journeys' ? 'riders' : 'riders, by estimate';
    return card(question, figure(roughly(riders.affected), who), delay, tilesHit > 0 && `${amount} ${unit} ${reach}`);
  }
  return card(
    question,
    tilesHit > 0 ? figure(amount, unit) : 'No area',
    reach,
    worst && `Worst: ${percent(-worst.loss)}${worst.near ? ` near ${worst.near}` : ''}`,
  );
}

/** What to hold a plan's figures against, all measured on the same outages. */
function yardstick({ stage, outcome, baselines: { inForce, pulled } }: PlanView): string {
  const shareOf = ({ delayAvoided = 0, restored }: Outcome): string =>
    percent(outcome.riders?.affected ? delayAvoided : restored);
  if (inForce && shownSlot() !== 'plan') return `The plan in force: ${shareOf(inForce)}`;
  if (stage === 'first') return 'A quick first plan: figures are estimates';
  return pulled?.busesTold ? `A plain shuttle: ${shareOf(pulled)}` : '';
}

function measuresInWords({ measures }: PlanView): string {
  const extended = new Set(measures.filter(({ kind }) => kind === 'extension').map(({ route }) => route.name));
  const shuttles = measures.filter(({ kind }) => kind === 'shuttle').length;
  const parts = [extended.size > 0 && `${count(extended.size, 'bus line')} extended`, shuttles > 0 && count(shuttles, 'shuttle')];
  return parts.filter(Boolean).join(', ');
}

function whatWasDone({ held }: NetworkView, question: string, plan: PlanView): HTMLElement {
  if (!changesBuses(plan)) return card(question, 'No bus changed', !isOutdated(plan) && plan.summary.at(0));
  const outcome = isOutdated(plan) ? held?.baselines.inForce : plan.outcome;
  const [what, other] = [measuresInWords(plan), isOutdated(plan) ? 'Made before the closure changed' : yardstick(plan)];
  if (!outcome) return card(question, 'Being measured again', what, other);
  const { delayAvoided = 0, restored, riders } = outcome;
  if (!riders?.affected) return card(question, figure(percent(restored), 'of the loss won back'), what, other);
  const hours = `${roughly(riders.delayHours)} hours of delay remain`;
  return card(question, figure(percent(delayAvoided), 'of the delay avoided'), hours, what, other);
}

/** Of the plan in force, the calls that are still to make. Of any other, those that approving it would bring. */
function driversToTell({ id, outcome: { busesTold, extraBuses } }: PlanView): Content {
  const calls = shownSlot() !== 'plan' ? proposedCalls() : state.orders?.planId === id ? openOrders() : undefined;
  const drivers = calls?.length ?? busesTold;
  if (drivers === undefined) return figure(number(extraBuses), extraBuses === 1 ? 'spare bus' : 'spare buses');
  if (drivers === 0 && busesTold && shownSlot() === 'plan')
    return figure(number(busesTold), busesTold === 1 ? 'driver told' : 'drivers told');
  return figure(number(drivers), drivers === 1 ? 'driver to tell' : 'drivers to tell');
}

function whatItCosts(question: string, plan: PlanView): HTMLElement {
  const { busesTold, extraBuses, extraKmPerHour, unmetLimits } = plan.outcome;
  const buses = busesTold !== undefined && `${count(busesTold, 'bus', 'buses')} in all, ${extraBuses} spare`;
  const cancelled = plan.trips.dropped > 0 && `${count(plan.trips.dropped, 'bus trip')} cancelled`;
  const limits = unmetLimits.length > 0 && element('span', { class: 'warning' }, `${count(unmetLimits.length, 'limit')} not met`);
  return card(
    question,
    driversToTell(plan),
    buses,
    cancelled,
    (!isOutdated(plan) && limits) || `${signed(extraKmPerHour)} bus-km an hour`,
  );
}

/** The four questions that a controller asks first. */
export function glance(): Content {
  const { network } = state;
  if (!network) return [];
  const [slot, plan] = [shownSlot(), shownPlan()];
  const [did, costs] =
    slot !== 'plan' ? ['What this plan would do', 'What it would cost'] : ['What Stopgap did', 'What it costs'];
  const isWorking = slot === 'preview' ? !network.preview?.error : network.planner.status === 'planning';
  const cancelsTrains = network.outages.some(({ extent }) => extent !== 'unknown');
  const buses = network.plan ? 'Buses are returning to their timetable.' : 'Buses keep their timetable.';
  const soFar = cancelsTrains ? card(did, 'Cancelled the trains', buses) : card(did, 'Nothing', buses);
  return [
    slot === 'ready' ? whatIsProposed(shownProposal()!) : whatClosed(network),
    whoLostOut(network, assessedPlan()),
    plan ? whatWasDone(network, did, plan) : isWorking ? card(did, 'Planning…') : soFar,
    plan ? whatItCosts(costs, plan) : card(costs, isWorking ? 'Not known yet' : 'Nothing'),
  ];
}
