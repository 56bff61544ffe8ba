import type { LineReport } from '#events';
import type { NetworkView, PlanView } from '../../src/views.js';
import { dropMeasure, keepMeasure, undoEdit } from '../dialogs/edits.js';
import { badge, button, element, list, note, section, table, type Content } from '../dom.js';
import { headway, number, percent } from '../format.js';
import { fullName, isSameLine } from '../lines.js';
import { canCommand, canEdit, state } from '../state.js';
import { pick } from './pick.js';

function measureRow(network: NetworkView, measure: PlanView['measures'][number]): Content[] {
  const { name } = measure;
  const edit = (verb: string, act: typeof dropMeasure): Content =>
    button(verb, () => act(network, measure), { 'aria-label': `${verb}: ${name}`, 'data-key': `${verb} ${measure.id}` });
  const keep = network.limits.keptMeasures.includes(measure.id) ? badge('good', 'Kept') : edit('Keep', keepMeasure);
  const edits = network.limits.droppedMeasures.includes(measure.id) ? badge('calm', 'Ending') : [keep, edit('Drop', dropMeasure)];
  return [
    pick(name, { kind: 'measure', id: measure.id }),
    headway(measure.headwayMinutes),
    number(measure.busIds.length),
    percent(measure.wins),
    ...(canEdit() ? [edits] : []),
  ];
}

export function measuresSection(network: NetworkView, { measures }: PlanView): Content {
  if (measures.length === 0) return [];
  const rows = measures.map((measure) => measureRow(network, measure));
  return section(
    'New bus service',
    table(['Route', 'Every', 'Buses', 'Wins back', ...(canEdit() ? ['Edit'] : [])], rows),
    measures.length > 1 && note('Each share is what the plan would lose without that route alone.'),
  );
}

export function linesSection({ lines }: PlanView): Content {
  const nameOf = (route: LineReport['route']): string => {
    const hasTwin = lines.some((other) => other.route !== route && other.route.name === route.name);
    const line = hasTwin && state.map?.buses.find((each) => isSameLine(each, route));
    return line ? fullName(line) : route.name;
  };
  const rows = lines.map(({ route, headwayBeforeMinutes, headwayAfterMinutes, tripsCancelled }) => [
    pick(`Line ${nameOf(route)}`, { kind: 'line', feed: route.feed, routeId: route.routeId }),
    number(tripsCancelled),
    headway(headwayBeforeMinutes),
    headway(headwayAfterMinutes),
  ]);
  return (
    rows.length > 0 && section('Lines that give buses', table(['Line', 'Trips cancelled', 'Usually every', 'Now every'], rows))
  );
}

export function editsSection(network: NetworkView): Content {
  const rows = network.edits.map((edit) => [
    element('span', {}, edit.description),
    canCommand() && button('Undo', () => undoEdit(network, edit), { 'aria-label': `Undo: ${edit.description}` }),
  ]);
  return rows.length > 0 && section('Edits in force', list(rows));
}
