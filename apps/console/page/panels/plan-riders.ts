import type { NetworkView, PlanView } from '../../src/views.js';
import { changeSpares } from '../dialogs/edits.js';
import { button, element, facts, note, section, table, type Content } from '../dom.js';
import { count, number, percent, roughly } from '../format.js';
import { canEdit, localTime } from '../state.js';

export function ridersSection({ outcome: { riders }, baselines }: PlanView, isInForce: boolean): Content {
  if (!riders?.affected) return [];
  const inForce = isInForce ? undefined : baselines.inForce?.riders;
  return section(
    'Riders',
    facts([
      ['Riders affected', roughly(riders.affected)],
      ['Hours of delay with no plan', roughly(riders.delayHoursWithNoPlan)],
      inForce !== undefined && ['Hours of delay with the plan in force', roughly(inForce.delayHours)],
      ['Hours of delay with this plan', roughly(riders.delayHours)],
      ['Helped: arrive 10 min or more sooner', roughly(riders.helped)],
      ['Harmed: arrive 10 min or more later', roughly(riders.harmed)],
    ]),
  );
}

export function crowdingSection({ outcome, crowding }: PlanView): Content {
  if (!outcome.riders?.affected || !crowding) return [];
  const trips = crowding.fullestTrips.map(({ route, start, from, riders, capacity }) => [
    `Line ${route.name} from ${from.name} at ${localTime().at(start)}`,
    `${number(riders)} of ${number(capacity)}`,
  ]);
  const stops = crowding.fullestStops.map(({ stop, leftBehind }) => [stop.name, roughly(leftBehind)]);
  return section(
    'Crowding',
    trips.length > 0 && table(['Fullest trips', 'Riders'], trips),
    stops.length > 0 && table(['Fullest stops', 'Riders left waiting'], stops),
    note(crowding.description),
  );
}

export function sparesSection(network: NetworkView, { outcome, extraBusesAllowed, whatIfs = [] }: PlanView): Content {
  const rows = whatIfs
    .filter(({ setting }) => setting === 'limits.extraBuses')
    .map(({ value, delayAvoided, restored }) => {
      const spares = count(Number(value), 'spare bus', 'spare buses');
      const use = canEdit() && button('Use', () => changeSpares(network, Number(value)), { 'aria-label': `Use ${spares}` });
      return [`With ${spares}`, percent(delayAvoided), percent(restored), ...(use ? [use] : [])];
    });
  const used = extraBusesAllowed > 0 ? `The plan uses ${outcome.extraBuses} of ${extraBusesAllowed}.` : 'The plan may use none.';
  return section(
    'Spare buses',
    element('p', { class: 'with-button' }, used, canEdit() && button('Change spares', () => changeSpares(network))),
    rows.length > 0 && table(['Estimate', 'Delay avoided', 'Reach won back', ...(canEdit() ? ['Edit'] : [])], rows),
  );
}
