import type { TrackedOutage } from '#events';
import type { NetworkView, PlanView } from '../../src/views.js';
import { element, type Content } from '../dom.js';
import { count, number, percent, roughly, signed } from '../format.js';
import { closes, isOnLine } from '../lines.js';
import type { Proposal } from '../proposals.js';
import { changesBuses } from '../situation.js';
import { assessedPlan, localTime, shownPlan, shownProposal, shownSlot, state } from '../state.js';

/** In characters: a longer title is set smaller, over two lines. */
const SHORT_TITLE = 18;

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
  if (shown.length > 1)
    return card(question, figure(String(shown.length), 'outages'), shown.map(({ title }) => title).join('; '));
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

function whoLostOut({ outages }: NetworkView, plan: PlanView | undefined): HTMLElement {
  const question =
    shownSlot() === 'ready'
      ? 'Who would lose out'
      : outages.length > 0 && outages.every(({ status }) => status === 'planned')
        ? 'Who will lose out'
        : 'Who lost out';
  if (outages.length === 0) return card(question, 'Nobody');
  if (!plan?.impact) return card(question, 'Not measured', 'The loss is measured with each plan.');
  const { threshold, tilesHit, residentsHit, worst } = plan.impact;
  const squareKm = tilesHit * (plan.tileMetres / 1000) ** 2;
  const [amount, unit] = residentsHit === undefined ? [number(squareKm, 1), 'km² of town'] : [roughly(residentsHit), 'residents'];
  const { riders } = plan.outcome;
  const reach = `lost ${percent(threshold)} or more of ${tilesHit > 0 && residentsHit !== undefined ? 'their' : 'its'} reach to ${plan.opportunityName}`;
  if (riders?.affected) {
    const delay = `${roughly(riders.delayHoursWithNoPlan)} hours of delay with no plan${plan.crowding?.source === 'journeys' ? '' : ' (estimated)'}`;
    return card(question, figure(roughly(riders.affected), 'riders'), delay, tilesHit > 0 && `${amount} ${unit} ${reach}`);
  }
  return card(
    question,
    tilesHit > 0 ? figure(amount, unit) : 'No area',
    reach,
    worst && `Worst: ${percent(-worst.loss)}${worst.near ? ` near ${worst.near}` : ''}`,
  );
}

/** What the control room would have done without Stopgap. */
function yardstick({ stage, outcome, baselines: { pulled } }: PlanView): string {
  if (stage === 'first') return 'A quick first plan: figures are estimates';
  if (pulled) return `A plain shuttle: ${percent(pulled.delayAvoided ?? 0)} and ${percent(pulled.restored)}`;
  return `In the hardest-hit areas: ${percent(outcome.restoredHardestHit)}`;
}

function whatWasDone(question: string, plan: PlanView): HTMLElement {
  if (!changesBuses(plan)) return card(question, 'No bus changed', plan.summary.at(0));
  const extended = new Set(plan.measures.filter(({ kind }) => kind === 'extension').map(({ route }) => route.name));
  const shuttles = plan.measures.filter(({ kind }) => kind === 'shuttle').length;
  const measures = [
    extended.size > 0 && `${count(extended.size, 'bus line')} extended`,
    shuttles > 0 && count(shuttles, 'shuttle'),
  ];
  const { delayAvoided = 0, restored, riders } = plan.outcome;
  const what = measures.filter(Boolean).join(', ');
  if (!riders?.affected) return card(question, figure(percent(restored), 'of the loss won back'), what, yardstick(plan));
  return card(
    question,
    figure(percent(delayAvoided), 'of the delay avoided'),
    `${percent(restored)} of the loss won back; ${what}`,
    yardstick(plan),
  );
}

function whatItCosts(question: string, { outcome, lines }: PlanView): HTMLElement {
  const thinner = lines.filter((line) => line.headwayAfterMinutes > line.headwayBeforeMinutes).length;
  const unmet = outcome.unmetLimits.length;
  const { busesTold, extraBuses } = outcome;
  return card(
    question,
    busesTold === undefined
      ? figure(number(extraBuses), extraBuses === 1 ? 'extra bus' : 'extra buses')
      : figure(number(busesTold), `${busesTold === 1 ? 'bus' : 'buses'} to tell${extraBuses > 0 ? `, ${extraBuses} spare` : ''}`),
    `${signed(outcome.extraKmPerHour)} bus-km an hour${thinner > 0 ? `; ${count(thinner, 'line runs', 'lines run')} less often` : ''}`,
    unmet > 0 ? element('span', { class: 'warning' }, `${count(unmet, 'limit')} not met`) : 'Every limit is met',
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
    plan ? whatWasDone(did, plan) : isWorking ? card(did, 'Planning…') : soFar,
    plan ? whatItCosts(costs, plan) : card(costs, isWorking ? 'Not known yet' : 'Nothing'),
  ];
}
