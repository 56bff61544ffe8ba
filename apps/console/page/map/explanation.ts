import { busName } from '#wording';
import type { PlanView, TileView } from '../../src/views.js';
import { takeBusOut } from '../dialogs/edits.js';
import { button, element, facts, note, type Content } from '../dom.js';
import { headway, number, percent, roughly, signed } from '../format.js';
import { fullName, isOnLine, isSameLine } from '../lines.js';
import { assessedPlan, canEdit, localTime, shownPlan, showsRecovery, state, update, type Selection } from '../state.js';
import { lossOf, recoveryOf } from './scales.js';

type Explanation = readonly [title: string, body: Content];
type Selected<Kind extends Selection['kind']> = Extract<Selection, { kind: Kind }>;

function paragraph(text: string): HTMLElement {
  return element('p', {}, text);
}

function explainTile(tile: TileView, { opportunityName }: PlanView, hasPlan: boolean): Explanation {
  const loss = lossOf(tile);
  const figures = facts([
    ['Reach on a normal day', roughly(tile.normal)],
    ['With no plan', percent(-loss)],
    hasPlan && ['With this plan', percent(recoveryOf(tile) - loss, signed)],
    hasPlan && loss >= 0.005 && ['Loss won back', percent(Math.min(1, recoveryOf(tile) / loss))],
    tile.residents > 0 && ['Residents', roughly(tile.residents)],
  ]);
  const meaning = note(
    `Reach adds up the ${opportunityName} of every other area, each divided by the hours it takes to get there.`,
  );
  return [tile.near ? `Area near ${tile.near}` : 'Area', [figures, meaning]];
}

function explainMeasure({ id }: Selected<'measure'>): Explanation | undefined {
  const measure = shownPlan()?.measures.find((candidate) => candidate.id === id);
  if (!measure) return undefined;
  const figures = facts([
    ['A bus every', headway(measure.headwayMinutes)],
    ['Buses', number(measure.busIds.length)],
    ['Bus-km an hour', number(measure.kmPerHour)],
    ['Loss won back', percent(measure.wins)],
  ]);
  return [measure.name, [paragraph(measure.stops.map(({ name }) => name).join(' → ')), figures]];
}

function explainLine(selected: Selected<'line'>): Explanation | undefined {
  const rail = state.map?.rail.find((line) => isSameLine(line, selected));
  if (rail) {
    const outages = (state.network?.outages ?? [])
      .filter((outage) => isOnLine(outage, rail))
      .map(({ title, periods, knownSince }) => paragraph(`${title}. ${localTime().describe(periods, knownSince)}.`));
    return [`Line ${fullName(rail)}`, outages.length > 0 ? outages : paragraph('No outage is known on this line.')];
  }
  const bus = state.map?.buses.find((line) => isSameLine(line, selected));
  const plan = shownPlan();
  const changes = [...(plan?.measures.filter(({ kind }) => kind === 'extension') ?? []), ...(plan?.lines ?? [])].filter(
    ({ route }) => isSameLine(route, selected),
  );
  const sentences = changes.length > 0 ? changes.map(({ description }) => description) : ['It runs to its timetable.'];
  return bus && [`Bus ${fullName(bus)}`, sentences.map(paragraph)];
}

function explainStation({ feed, id }: Selected<'station'>): Explanation | undefined {
  const report = shownPlan()?.stations.find(({ station }) => station.feed === feed && station.id === id);
  if (report) {
    const { station, stop, walkMetres = 0, lines, ridersPerHour } = report;
    const figures = facts([
      ['Walk to', stop ? `${stop.name}, ${number(walkMetres)} m` : 'No bus stop in reach'],
      lines.length > 0 && [
        'Take',
        [...new Set(lines.map(({ name, measureId }) => (measureId ? `${name} (new)` : name)))].join(', '),
      ],
      ['Riders an hour', roughly(ridersPerHour)],
    ]);
    return [`${station.name}: closed`, figures];
  }
  const lines = state.map?.rail.filter((line) => line.feed === feed && line.stations.some((station) => station.id === id)) ?? [];
  const name = lines.at(0)?.stations.find((station) => station.id === id)?.name;
  const closures = state.network?.outages.filter((outage) => outage.feed === feed && outage.closedStations.includes(id)) ?? [];
  const served = paragraph(`Station of line ${lines.map((line) => line.name).join(', ')}.`);
  return name === undefined ? undefined : [name, [served, closures.map(({ title }) => paragraph(`Outage: ${title}.`))]];
}

function explainBus({ id }: Selected<'bus'>): Explanation | undefined {
  const { network, buses, orders } = state;
  const bus = buses.find((each) => each.bus === id);
  if (!bus || !network) return undefined;
  const late = Math.round((bus.delay ?? 0) / 60);
  const running = bus.isAstray ? 'Not on its way' : late > 0 ? `${late} min late` : 'On time';
  const figures = facts([
    (bus.isAstray === true || bus.delay !== undefined) && ['Running', running],
    ['Last reported', localTime().at(bus.at, 'HH:mm:ss')],
  ]);
  const order = orders?.orders.find((each) => each.bus === id);
  return [
    busName(bus),
    [order && paragraph(order.sentence), figures, canEdit() && button('Take this bus out', () => takeBusOut(network, id))],
  ];
}

function explain(selection: Selection): Explanation | undefined {
  if (selection.kind === 'measure') return explainMeasure(selection);
  if (selection.kind === 'bus') return explainBus(selection);
  if (selection.kind === 'line') return explainLine(selection);
  if (selection.kind === 'station') return explainStation(selection);
  const plan = assessedPlan();
  const tile = state.tiles.find(({ lat, lon }) => lat === selection.lat && lon === selection.lon);
  return tile && plan && explainTile(tile, plan, showsRecovery());
}

/** The card that explains what is selected. */
export function explanation(): Content {
  const [title, body] = (state.selection && explain(state.selection)) ?? [];
  if (title === undefined) return [];
  const close = button('×', () => update({ selection: undefined }), {
    class: 'bare close',
    'aria-label': 'Close the explanation',
  });
  return [element('h2', { class: 'title' }, title), close, body];
}
